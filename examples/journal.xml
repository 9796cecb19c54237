<?xml version="1.0" encoding="UTF-8"?>
<!-- One issue of a journal, with three articles. The third cites the other two. -->
<doi_batch version="5.3.1" xmlns="http://www.crossref.org/schema/5.3.1"
           xmlns:jats="http://www.ncbi.nlm.nih.gov/JATS1"
           xmlns:ai="http://www.crossref.org/AccessIndicators.xsd"
           xmlns:fr="http://www.crossref.org/fundref.xsd">
  <head>
    <doi_batch_id>tidal-7-2</doi_batch_id>
    <timestamp>20240601120000</timestamp>
    <depositor>
      <depositor_name>North Press</depositor_name>
      <email_address>deposits@example.org</email_address>
    </depositor>
    <registrant>North Press</registrant>
  </head>
  <body>
    <journal>
      <journal_metadata language="en">
        <full_title>Journal of Tidal Studies</full_title>
        <abbrev_title>J. Tidal Stud.</abbrev_title>
        <issn media_type="print">1234-5679</issn>
      </journal_metadata>
      <journal_issue>
        <publication_date media_type="print"><month>06</month><year>2024</year></publication_date>
        <journal_volume><volume>7</volume></journal_volume>
        <issue>2</issue>
      </journal_issue>

      <journal_article>
        <titles><title>Sediment transport in a closing estuary</title></titles>
        <contributors>
          <person_name sequence="first" contributor_role="author">
            <given_name>Josiah</given_name>
            <surname>Carberry</surname>
            <ORCID>https://orcid.org/0000-0002-1825-0097</ORCID>
          </person_name>
          <person_name sequence="additional" contributor_role="author">
            <given_name>Inês</given_name>
            <surname>Magalhães</surname>
          </person_name>
        </contributors>
        <jats:abstract>
          <jats:p>As a sand bar closes an estuary, the flood tide brings in more silt than the
            ebb takes out. We follow one closure through four seasons.</jats:p>
        </jats:abstract>
        <publication_date media_type="online"><month>05</month><day>14</day><year>2024</year></publication_date>
        <pages><first_page>101</first_page><last_page>118</last_page></pages>
        <fr:program>
          <fr:assertion name="funder_name">Example Coastal Fund</fr:assertion>
          <fr:assertion name="award_number">ECF-2291</fr:assertion>
        </fr:program>
        <ai:program>
          <ai:license_ref applies_to="vor">https://creativecommons.org/licenses/by/4.0/</ai:license_ref>
        </ai:program>
        <doi_data>
          <doi>10.5555/tidal.2024.101</doi>
          <resource>https://example.org/tidal/7/2/101</resource>
        </doi_data>
      </journal_article>

      <journal_article>
        <titles><title>How <i>Zostera marina</i> damps short waves</title></titles>
        <contributors>
          <person_name sequence="first" contributor_role="author">
            <given_name>Jörg</given_name>
            <surname>Müller</surname>
          </person_name>
        </contributors>
        <publication_date media_type="online"><month>05</month><day>21</day><year>2024</year></publication_date>
        <pages><first_page>119</first_page><last_page>131</last_page></pages>
        <doi_data>
          <doi>10.5555/tidal.2024.119</doi>
          <resource>https://example.org/tidal/7/2/119</resource>
        </doi_data>
      </journal_article>

      <journal_article>
        <titles><title>Seagrass, silt and the shape of a lagoon</title></titles>
        <contributors>
          <person_name sequence="first" contributor_role="author">
            <given_name>Jörg</given_name>
            <surname>Müller</surname>
          </person_name>
        </contributors>
        <publication_date media_type="online"><month>05</month><day>28</day><year>2024</year></publication_date>
        <pages><first_page>132</first_page><last_page>150</last_page></pages>
        <doi_data>
          <doi>10.5555/tidal.2024.132</doi>
          <resource>https://example.org/tidal/7/2/132</resource>
        </doi_data>
        <citation_list>
          <citation key="r1">
            <unstructured_citation>Carberry J, Magalhães I (2024). Sediment transport in a
              closing estuary. J Tidal Stud 7(2), 101-118.</unstructured_citation>
          </citation>
          <citation key="r2">
            <journal_title>J. Tidal Stud.</journal_title>
            <author>Müller</author>
            <volume>7</volume>
            <first_page>119</first_page>
            <cYear>2024</cYear>
          </citation>
        </citation_list>
      </journal_article>
    </journal>
  </body>
</doi_batch>
