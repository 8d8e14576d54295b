"""The content security policy. Pages load nothing from elsewhere, and run no inline script or style."""

import base64
import hashlib

from csp.constants import NONCE, NONE, SELF

# Plotly adds an empty <style>, and fills it through the CSS object model.
_EMPTY_STYLE = f"'sha256-{base64.b64encode(hashlib.sha256(b'').digest()).decode()}'"

# Only the API browser asks for a nonce; other pages are sent none.
POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "script-src": [SELF, NONCE],
        "style-src": [SELF, NONCE, _EMPTY_STYLE],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}
