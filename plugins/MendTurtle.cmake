# cmake -DBUNDLE=FOLDER -P MendTurtle.cmake: corrects what lv2_validate refuses in the Turtle files that JUCE writes.

function(mend file pattern replacement)
    file(READ ${BUNDLE}/${file} text)
    string(REGEX REPLACE "${pattern}" "${replacement}" text "${text}")
    file(WRITE ${BUNDLE}/${file} "${text}")
endfunction()

# An empty address would resolve to the file's own path.
mend(dsp.ttl "\t+foaf:(homepage|mbox) <> ;\n" "")
# Only a project has a maintainer and releases. Hosts look there for the author.
mend(dsp.ttl "\t(doap:maintainer \\[[^]]*\\] ;\n\tdoap:release \\[[^]]*\\] ;\n)"
    "\tlv2:project [\n\ta doap:Project ;\n\tdoap:name \"Natlock\" ;\n\t\\1\t] ;\n")
# A parameter is not a port. Its scale points still list its choices.
mend(dsp.ttl "\tlv2:portProperty lv2:enumeration [^;]*;\n" "")
# The first is a feature and not extension data, and the second is the reverse.
mend(ui.ttl "\t\tui:noUserResize ,\n(\t\tui:resize ;)" "\\1")
mend(ui.ttl "\t\topts:interface ,\n(\t\topts:options ;)" "\\1")
# The preset uses a property that is declared nowhere.
mend(manifest.ttl "(state:state \\[ (<[^>]*>)[^]]*\\] \\.\n)"
    "\\1\n\\2\n\ta <http://www.w3.org/1999/02/22-rdf-syntax-ns#Property> ;\n\trdfs:label \"Program\" .\n")
