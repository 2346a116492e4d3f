<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.axiomine.Axiomine</id>
  <name>Axiomine</name>
  <summary>Mine OWL axioms and SHACL shapes from RDF data</summary>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <description>
    <p>
      Axiomine finds the axioms and constraints that your RDF files or your SPARQL endpoint support,
      and shows each with its evidence. It inserts the axioms you accept into your ontology file,
      leaving every other byte alone, and exports a SHACL shapes graph.
    </p>
  </description>
  <launchable type="desktop-id">org.axiomine.Axiomine.desktop</launchable>
  <provides>
    <binary>axiomine</binary>
  </provides>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="1.1.0" date="2026-12-20"/>
    <release version="1.0.0" date="2026-12-20"/>
  </releases>
</component>
