"""The rock in an nginx that has an OpenSSL of its own, as OpenResty does.

tools/versions/openssl builds the rocks, gets that OpenSSL and runs this.
"""

import hashlib
import http.client
import ssl
import subprocess
from pathlib import Path

import loopback
import pytest

WORK = loopback.BUILD / "versions/openssl"
ANSWER = """
    local lines = {}
    for _, hash in ipairs({"sha1", "sha512"}) do
        local ring, problem = require("samering").new({"a"}, {scheme="node-hashring", hash=hash})
        lines[#lines + 1] = ring and ("%d"):format(ring:position("key")) or problem
    end
    for line in io.lines("/proc/self/maps") do
        lines[#lines + 1] = line:match("/.*libcrypto.*")
    end
    ngx.print(table.concat(lines, "\\n"))
"""


@pytest.fixture
def ask(tmp_path, monkeypatch):
    """Over TLS, gives a key's position by SHA-1 and by SHA-512, and each libcrypto in nginx."""
    launcher, certificate = tmp_path / "nginx", tmp_path / "certificate.pem"
    launcher.write_text(
        f'#!/bin/sh\nLD_LIBRARY_PATH="{WORK}/3/lib:{WORK}/1.1.1/lib:$LD_LIBRARY_PATH" '
        f'exec "{loopback.find_program("nginx")}" "$@"\n'
    )
    launcher.chmod(0o755)
    monkeypatch.setattr(loopback, "find_program", lambda _: str(launcher))
    request = ["openssl", "req", "-x509", "-nodes", "-subj", "/CN=test", "-newkey", "rsa:2048"]
    request += ["-addext", f"subjectAltName=IP:{loopback.LOCALHOST}"]
    subprocess.run([*request, "-keyout", tmp_path / "key.pem", "-out", certificate], check=True)

    def ask(rocks):
        port = loopback.free_port()
        server = f"""
            listen {loopback.LOCALHOST}:{port} ssl;
            ssl_certificate {certificate};
            ssl_certificate_key {tmp_path}/key.pem;
            location / {{ content_by_lua_block {{ {ANSWER} }} }}
        """
        init = f'init_by_lua_block {{ package.cpath = "{rocks}/lib/lua/5.1/?.so" }}'
        trust = ssl.create_default_context(cafile=certificate)
        with loopback.nginx(server, init, lua=True):
            client = http.client.HTTPSConnection(loopback.LOCALHOST, port, context=trust)
            client.request("GET", "/")
            sha1, sha512, *libraries = client.getresponse().read().decode().split("\n")
            client.close()
        return sha1, sha512, {str(Path(path).parent.relative_to(WORK)) for path in libraries}

    return ask


def position(name):
    return str(int.from_bytes(hashlib.new(name, b"key").digest()[:4], "little"))


def test_a_rock_built_on_the_same_major_version_shares_nginxs(ask):
    assert ask(loopback.BUILD / "rocks") == (position("sha1"), position("sha512"), {"3/lib"})


def test_a_rock_built_on_another_major_version_loads_its_own(ask):
    assert ask(WORK / "rocks") == (position("sha1"), position("sha512"), {"3/lib", "1.1.1/lib"})


def test_a_rock_built_without_openssl_leaves_nginxs_alone(ask):
    sha1, sha512, libraries = ask(WORK / "bare-rocks")
    assert (sha1, libraries) == (position("sha1"), {"3/lib"})
    assert "built without OpenSSL" in sha512
