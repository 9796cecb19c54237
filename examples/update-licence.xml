<?xml version="1.0" encoding="UTF-8"?>
<!-- A resource-only deposit: it gives one article a licence, and leaves the rest of its record. -->
<doi_batch version="4.4.2" xmlns="http://www.crossref.org/doi_resources_schema/4.4.2"
           xmlns:ai="http://www.crossref.org/AccessIndicators.xsd">
  <head>
    <doi_batch_id>tidal-119-licence</doi_batch_id>
    <depositor>
      <depositor_name>North Press</depositor_name>
      <email_address>deposits@example.org</email_address>
    </depositor>
  </head>
  <body>
    <lic_ref_data>
      <doi>10.5555/tidal.2024.119</doi>
      <ai:program>
        <ai:license_ref applies_to="vor">https://creativecommons.org/licenses/by/4.0/</ai:license_ref>
      </ai:program>
    </lic_ref_data>
  </body>
</doi_batch>
