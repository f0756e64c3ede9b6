"""Drive the server at the given URL with every call of Udapi's UDPipe client, unchanged."""

import sys
from urllib.parse import urlsplit

from udapi.core.document import Document
from udapi.core.root import Root
from udapi.tool.udpipeonline import UDPipeOnline

SENTENCES = ["She doesn't like the café.", "The dog chased a cat."]


def check(tree: Root) -> None:
    """Want the parse that any parser gives the second sentence."""
    got = [(node.form, node.lemma, node.upos, node.parent.ord, node.deprel) for node in tree.descendants]
    assert got == [
        ("The", "the", "DET", 2, "det"),
        ("dog", "dog", "NOUN", 3, "nsubj"),
        ("chased", "chase", "VERB", 0, "root"),
        ("a", "a", "DET", 5, "det"),
        ("cat", "cat", "NOUN", 3, "obj"),
        (".", ".", "PUNCT", 3, "punct"),
    ], got


def with_text(text: str) -> Root:
    root = Root()
    root.text = text
    return root


def main() -> None:
    url = sys.argv[1]
    assert urlsplit(url).hostname == "127.0.0.1", "this is for a server on loopback"
    client = UDPipeOnline(model="english", server=url)
    text = "  ".join(SENTENCES)

    assert {"english", "en-accurate", "german", "chinese"} <= set(client.list_models())
    assert client.segment_text(text) == SENTENCES

    first, second = client.tokenize_tag_parse_tree(with_text(text), resegment=True)
    assert [token.form for token in first.multiword_tokens] == ["doesn't"]
    check(second)

    (ranged,) = client.tokenize_tag_parse_tree(with_text(SENTENCES[1]), ranges=True)
    assert ranged.descendants[1].misc["TokenRange"] == "4:7"

    split = Root()
    for node in second.descendants:
        split.create_child(form=node.form)
    client.tag_parse_tree(split)
    check(split)

    document = Document()
    for sentence in SENTENCES:
        document.create_bundle().add_tree(with_text(sentence))
    client.process_document(document)
    check(document.bundles[1].get_tree())

    for name in "german", "de", "deu", "german-gsd-ud-2.17-251125":
        (tree,) = UDPipeOnline(model=name, server=url).tokenize_tag_parse_tree(with_text("Hunde bellen."))
        assert [node.lemma for node in tree.descendants] == ["Hund", "bellen", "."], name

    # This one call sends a multipart form.
    lines = client.perform_request({"data": "\n".join(SENTENCES), "tokenizer": "presegmented", "output": "horizontal"})
    assert lines == "She does n't like the café .\nThe dog chased a cat .\n", lines


if __name__ == "__main__":
    main()
