"""The deposited XML as Crossref's clients know it: wrapped, and without Crossref's namespace."""

from lxml import etree


def document(deposited: bytes) -> str:
    return f"<doi_records><doi_record>{crossref(deposited)}</doi_record></doi_records>"


def crossref(deposited: bytes) -> str:
    root = etree.fromstring(deposited, etree.XMLParser(resolve_entities=False, huge_tree=True))
    for element in root.iter("{*}*"):
        if "crossref.org/schema/" in ((name := etree.QName(element)).namespace or ""):
            element.tag = name.localname
    etree.cleanup_namespaces(root)
    return f"<crossref>{etree.tostring(root, encoding='unicode')}</crossref>"
