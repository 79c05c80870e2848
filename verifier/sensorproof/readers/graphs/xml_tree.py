"""XML with no entities, no outside references, bounded depth, and names without namespaces."""

from xml.etree.ElementTree import Element, ParseError, TreeBuilder

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from sensorproof.model.errors import InputError
from sensorproof.readers.common import limits


class _Builder:
    def __init__(self) -> None:
        self.tree = TreeBuilder()
        self.depth = 0
        self.data = self.tree.data
        self.close = self.tree.close

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.depth = limits.within(self.depth + 1, limits.MAX_NESTING, "levels of nesting")
        self.tree.start(tag.rpartition("}")[2], attributes)

    def end(self, tag: str) -> None:
        self.depth -= 1
        self.tree.end(tag.rpartition("}")[2])


def parse(text: str) -> Element:
    parser = XMLParser(target=_Builder())
    try:
        parser.feed(text.lstrip())
        root: Element = parser.close()
    except DefusedXmlException:
        raise InputError("the XML defines entities, which are never expanded or fetched") from None
    except (ParseError, UnicodeError) as error:
        raise InputError(f"this is not valid XML: {error}") from None
    return root


def required(element: Element, attribute: str) -> str:
    value = element.get(attribute)
    if value is None:
        raise InputError(f"a <{element.tag}> has no {attribute}")
    return value
