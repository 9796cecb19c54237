<?xml version="1.0" encoding="UTF-8"?>
<!-- An edited book and one of its chapters, each with a DOI. -->
<doi_batch version="5.3.1" xmlns="http://www.crossref.org/schema/5.3.1">
  <head>
    <doi_batch_id>salt-marshes</doi_batch_id>
    <timestamp>20240601120000</timestamp>
    <depositor>
      <depositor_name>North Press</depositor_name>
      <email_address>deposits@example.org</email_address>
    </depositor>
    <registrant>North Press</registrant>
  </head>
  <body>
    <book book_type="edited_book">
      <book_metadata language="en">
        <contributors>
          <person_name sequence="first" contributor_role="editor">
            <given_name>Saga</given_name>
            <surname>Lindqvist</surname>
          </person_name>
        </contributors>
        <titles><title>A Field Guide to Salt Marshes</title></titles>
        <edition_number>2</edition_number>
        <publication_date media_type="print"><year>2023</year></publication_date>
        <isbn>978-0-00-000000-2</isbn>
        <publisher><publisher_name>North Press</publisher_name></publisher>
        <doi_data>
          <doi>10.5555/marshes</doi>
          <resource>https://example.org/books/marshes</resource>
        </doi_data>
      </book_metadata>
      <content_item component_type="chapter">
        <contributors>
          <person_name sequence="first" contributor_role="author">
            <given_name>Ada</given_name>
            <surname>Okafor</surname>
          </person_name>
        </contributors>
        <titles><title>Reading a creek bank</title></titles>
        <component_number>3</component_number>
        <pages><first_page>45</first_page><last_page>70</last_page></pages>
        <doi_data>
          <doi>10.5555/marshes.3</doi>
          <resource>https://example.org/books/marshes/3</resource>
        </doi_data>
      </content_item>
    </book>
  </body>
</doi_batch>
