"""What `make test-schema` runs: schemathesis on every route, with real ids, failing on any server error."""

import subprocess
import sys
import tempfile
from pathlib import Path

from processes import clean_environment, tool, until
from product import PASSWORD, Product, serving

# These can end the session, or its rights, for all the other routes. So each has a run of its own.
FINAL = [
    "/auth/logout",
    "/auth/switch",
    "/me/leave",
    "/me/sessions",
    "/me/password",
    "/sign-in-policy",
    "/transfer-ownership",
    "/organisation-deletions$",
]


def real_ids(product: Product) -> dict[str, str]:
    """By the path that leads up to each. The source is an upload, so nothing is visited."""
    api, project = product.api, product.project

    def upload(fee: int) -> str:
        text = f"The visa fee is {fee} EUR. You pay it when you apply.".encode()
        slot = api("POST", "/uploads", {"file_name": "fees.txt", "size": len(text)})
        api.put_file(slot["upload_url"], text)
        return slot["id"]

    api("POST", "/invitations", {"email": "colleague@example.com", "role": "editor"})
    joined = api("POST", "/invitations/accept", {"token": product.mailed_tokens(1)[0], "password": PASSWORD})
    hook = {"kind": "webhook", "name": "Desk", "url": f"http://127.0.0.1:{api.port}/api/v1/health"}
    source = api("POST", "/sources", {"project_id": project, "upload_id": upload(60)})["id"]
    until("the baseline", lambda: product.checks(source))
    api("PUT", f"/sources/{source}/file", {"upload_id": upload(80)})
    revision = until("the change", lambda: product.checks(source)[:-1])[0]["revision_id"]
    matter = api.open_matter("Advice on the fee")
    checklist = {"name": "Title", "requirements": [{"id": "R1", "text": "The seller is named."}]}
    outline = {"name": "Form", "sections": [{"heading": "Title", "role": "facts", "text": "{{sale_deed.seller}}"}]}
    return {
        "projects": project,
        "subscriptions": project,
        "sources": source,
        "external/sources": source,
        "revisions": revision,
        "tickets": api("POST", "/tickets", {"revision_id": revision})["id"],
        "jurisdictions": api("POST", "/jurisdictions", {"project_id": project, "name": "France"})["id"],
        "members": api.signed_in(joined)("GET", "/me")["id"],
        "integrations": api("POST", "/integrations", hook)["id"],
        "workspaces": api("GET", "/me")["workspace"]["id"],
        "imports": api("POST", "/imports", {"project_id": project, "text": "No address"})["id"],
        "clients": api("POST", "/clients", {"code": "NB", "name": "Northbank"})["id"],
        "matters": matter,
        "documents": api.once_read(api.upload(matter, "deed.txt", b"Sale deed\n\nSeller: Ola Berg"))["id"],
        "reviews": api("POST", f"/matters/{matter}/reviews", checklist)["id"],
        "opinions": api("POST", f"/matters/{matter}/opinions", {})["id"],
        "review-templates": api("POST", "/review-templates", checklist)["id"],
        "knowledge-bases": api("POST", "/knowledge-bases", {"name": "Guides"})["id"],
        "chatbots": api("POST", "/chatbots", {"name": "Desk"})["id"],
        "chatflows": (flow := api("POST", "/chatflows", {"name": "Intake"})["id"]),
        "bots": flow,
        "assistant/revisions": revision,
        "assistant/conversations": api("POST", "/assistant/messages", {"message": "Fee?"})["conversation_id"],
        "opinion-templates": api("POST", "/opinion-templates", outline)["id"],
    }


def configuration(ids: dict[str, str]) -> str:
    known = {"project_id": ids["projects"], "source_id": ids["sources"], "revision_id": ids["revisions"]}
    known |= {"matter_id": ids["matters"], "document_id": ids["documents"], "requirement_id": "R1"}
    bodies = ", ".join(f'"body.{name}" = "{id}"' for name, id in known.items())
    operations = (
        f'[[operations]]\ninclude-path-regex = "^/api/v1/{path}/\\\\{{id"\nexclude-method = "DELETE"\n'
        f'parameters = {{ "path.id" = "{id}" }}\n'
        for path, id in ids.items()
    )
    return f"parameters = {{ {bodies} }}\n" + "".join(operations)


def guests_authorization(product: Product, ids: dict[str, str], door: str) -> str:
    guests = {"guest": f"/tickets/{ids['tickets']}/participants", "portal": f"/matters/{ids['matters']}/guests"}
    product.api("POST", guests[door], {"email": "counsel@example.org"})
    [token] = until("the guest's link", lambda: product.mailed_tokens(1))
    return product.api.signed_in(product.api("POST", f"/{door}/session", {"token": token})).headers["authorization"]


def passes(*selection: str, door: str | None = None) -> bool:
    with serving() as product, tempfile.TemporaryDirectory() as folder:
        ids = real_ids(product)
        (Path(folder) / "schemathesis.toml").write_text(configuration(ids))
        caller = guests_authorization(product, ids, door) if door else product.api.headers["authorization"]
        key = product.api("POST", "/api-keys", {"name": "Schemathesis"})["key"]
        address = f"http://127.0.0.1:{product.api.port}"
        command = [tool("schemathesis", "schemathesis"), "run", f"{address}/api/v1/openapi.json", "--url", address]
        command += ["--header", f"Authorization: {caller}", "--header", f"x-api-key: {key}"]
        command += ["--checks", "not_a_server_error", "--max-examples", "25", "--phases", "coverage,fuzzing"]
        command += ["--suppress-health-check", "all", "--workers", "2", *selection]
        return subprocess.run(command, cwd=folder, env=clean_environment()).returncode == 0


def main() -> None:
    # In a network of its own, so that an address that schemathesis makes up leads nowhere.
    if sys.argv[1:] != ["--isolated"]:
        script = 'ip link set lo up && exec "$@"'
        isolated = ["unshare", "--map-root-user", "--net", "sh", "-c", script, "sh", sys.executable, __file__]
        sys.exit(subprocess.run([*isolated, "--isolated"]).returncode)
    as_owner = [passes("--exclude-path-regex", "|".join(FINAL))]
    as_owner += [passes("--include-path-regex", route) for route in FINAL]
    as_guests = [passes("--include-path-regex", f"/{door}/", door=door) for door in ("guest", "portal")]
    sys.exit(not all(as_owner + as_guests))


if __name__ == "__main__":
    main()
