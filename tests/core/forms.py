"""Sends forms as a browser does, with the hidden inputs of the page that they are on."""

import html
import re

from django.test import Client


def browser_of(user=None):
    client = Client(enforce_csrf_checks=True)
    if user:
        client.force_login(user)
    return client


def hidden(response):
    found = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', response.text)
    return {name: html.unescape(value) for name, value in found}


def opened(client, address, **entered):
    """What the page's form sends."""
    return hidden(client.get(address)) | entered


def said(response):
    return [str(message) for message in response.context["messages"]]
