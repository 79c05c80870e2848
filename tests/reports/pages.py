"""Read a report back as a browser would."""

import base64
from collections import defaultdict
from html.parser import HTMLParser

import sensorproof


def check(network, sensors, **options):
    return sensorproof.check(network, sensors=sensors, **{"jobs": 1, "timeout": 120} | options)


class Page(HTMLParser):
    """`texts` and `attributes` go by tag."""

    def __init__(self, html):
        super().__init__()
        self.texts, self.attributes, self.text = defaultdict(list), defaultdict(list), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.attributes[tag].append(dict(attrs))

    def handle_data(self, data):
        if data.strip() and self.lasttag != "style":
            self.texts[self.lasttag].append(data)
            self.text += data + " "

    def download(self, name):
        (link,) = (link for link in self.attributes["a"] if link["download"] == name)
        return base64.b64decode(link["href"].partition(",")[2]).decode()


def report(result, folder):
    sensorproof.save(result, folder / "report.html")
    return Page((folder / "report.html").read_text("utf-8"))
