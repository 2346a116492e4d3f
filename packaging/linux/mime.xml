<?xml version="1.0" encoding="UTF-8"?>
<!-- The types that shared-mime-info does not define itself. -->
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="text/owl-functional">
    <comment>Ontology in OWL functional syntax</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.ofn"/>
  </mime-type>
  <mime-type type="text/owl-manchester">
    <comment>Ontology in Manchester syntax</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.omn"/>
  </mime-type>
  <mime-type type="text/x-obo">
    <comment>Ontology in OBO format</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.obo"/>
  </mime-type>
  <mime-type type="application/n-triples">
    <comment>RDF in N-Triples</comment>
    <sub-class-of type="text/plain"/>
    <glob pattern="*.nt"/>
  </mime-type>
  <mime-type type="application/x-axiomine-project">
    <comment>Axiomine project</comment>
    <icon name="axiomine"/>
    <glob pattern="*.axiomine"/>
  </mime-type>
</mime-info>
