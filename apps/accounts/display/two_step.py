"""The key for an authenticator app, to scan or to type."""

import base64

import segno
from django_otp.plugins.otp_totp.models import TOTPDevice


def qr_code(device: TOTPDevice) -> str:
    return segno.make(device.config_url).png_data_uri(scale=4)


def typed_key(device: TOTPDevice) -> str:
    key = base64.b32encode(device.bin_key).decode()
    return " ".join(key[start : start + 4] for start in range(0, len(key), 4))
