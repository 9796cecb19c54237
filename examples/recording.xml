<?xml version="1.0" encoding="UTF-8"?>
<doi_batch xmlns="urn:agency:kernel:1" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <head>
    <doi_batch_id>recordings-0001</doi_batch_id>
    <timestamp>20240601120000</timestamp>
    <depositor>
      <depositor_name>Example Press</depositor_name>
      <email_address>deposits@example.org</email_address>
    </depositor>
  </head>
  <body>
    <record>
      <doi>10.5555/dawn-chorus</doi>
      <url>https://example.org/sounds/dawn-chorus</url>
      <values>
        <value type="EMAIL">sounds@example.org</value>
        <value type="DESC">Stereo field recording, 42 minutes</value>
      </values>
      <kernel>
        <name type="title" language="en">Dawn chorus in a beech wood</name>
        <name type="translated" language="de">Morgenchor im Buchenwald</name>
        <identifier type="ISRC">ZZ-EXA-24-00001</identifier>
        <primary_type>creation</primary_type>
        <structural_type>digital</structural_type>
        <mode>audio</mode>
        <character>other</character>
        <referent_type>recording</referent_type>
        <agent role="author">
          <given_name>Mira</given_name>
          <surname>Lindqvist</surname>
        </agent>
        <agent role="producer">
          <organization>Example Sound Archive</organization>
        </agent>
        <links>
          <link role="isPartOf" type="uri">https://example.org/sounds/woodlands</link>
        </links>
      </kernel>
      <dublin_core>
        <dc:subject>Birdsong</dc:subject>
        <dc:description>Blackbird, wren and wood warbler, from first light to sunrise.</dc:description>
        <dc:publisher>Example Press</dc:publisher>
        <dc:date>2024-05-12</dc:date>
        <dc:format>audio/flac</dc:format>
        <dc:coverage>Jura, Switzerland</dc:coverage>
        <dc:rights>Free to reuse with attribution</dc:rights>
      </dublin_core>
      <ddc>590</ddc>
      <doc_type>Sound</doc_type>
      <version_status>publishedVersion</version_status>
      <access>open</access>
      <licences>
        <licence start="2024-06-01">https://creativecommons.org/licenses/by/4.0/</licence>
      </licences>
    </record>
  </body>
</doi_batch>
