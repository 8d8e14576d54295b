"""The content security policy. Pages load nothing from elsewhere, and have no inline script or style of their own."""

import base64
import hashlib

from csp.constants import NONCE, NONE, SELF, UNSAFE_HASHES


def _hash(style: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(style.encode()).digest()).decode()}'"


# Only the API browser asks for a nonce; other pages are sent none.
POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "script-src": [SELF, NONCE],
        # Plotly adds an empty <style>, which it fills through the CSS object model, and one attribute for bold text.
        "style-src": [SELF, _hash("")],
        "style-src-attr": [UNSAFE_HASHES, _hash("font-weight:bold")],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
