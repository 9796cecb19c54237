<?xml version="1.0" encoding="UTF-8"?>
<!-- One paper in a conference's proceedings. -->
<doi_batch version="5.3.1" xmlns="http://www.crossref.org/schema/5.3.1">
  <head>
    <doi_batch_id>coastal-sensing-4</doi_batch_id>
    <timestamp>20240601120000</timestamp>
    <depositor>
      <depositor_name>North Press</depositor_name>
      <email_address>deposits@example.org</email_address>
    </depositor>
    <registrant>North Press</registrant>
  </head>
  <body>
    <conference>
      <event_metadata>
        <conference_name>4th International Workshop on Coastal Sensing</conference_name>
        <conference_acronym>IWCS 2022</conference_acronym>
      </event_metadata>
      <proceedings_metadata>
        <proceedings_title>Proceedings of the 4th International Workshop on Coastal Sensing</proceedings_title>
        <publisher><publisher_name>North Press</publisher_name></publisher>
        <publication_date media_type="online"><year>2022</year></publication_date>
        <noisbn reason="simple_series"/>
      </proceedings_metadata>
      <conference_paper>
        <contributors>
          <person_name sequence="first" contributor_role="author">
            <given_name>Haruka</given_name>
            <surname>Sato</surname>
          </person_name>
        </contributors>
        <titles><title>A tide gauge that runs for a year on one battery</title></titles>
        <pages><first_page>17</first_page><last_page>22</last_page></pages>
        <doi_data>
          <doi>10.5555/iwcs.2022.17</doi>
          <resource>https://example.org/iwcs/2022/17</resource>
        </doi_data>
      </conference_paper>
    </conference>
  </body>
</doi_batch>
