"""Two clicks that reach a real server at the same moment."""

from concurrent.futures import ThreadPoolExecutor

from tests.support.pages import HttpVisitor


def test_eight_clicks_at_once_are_carried_out_once(installation):
    server, visitor = installation.serve(), HttpVisitor()
    projects = visitor.get(server.link)
    count, tokens = len(projects.rows("table")), visitor.get(f"{server.url}/account/tokens/")
    with ThreadPoolExecutor(8) as pool:
        copies = pool.map(lambda _: projects.submit("form[action$='duplicate/']"), range(8))
        assert len({(page.status, page.url) for page in copies}) == 1
        pages = pool.map(lambda _: tokens.submit("#new-token", name="Script"), range(8))
        assert len({page.text("#secret") for page in pages}) == 1
    assert len(visitor.get(projects.url).rows("table")) == count + 1
    assert len(visitor.get(tokens.url).rows("#tokens")) == 1
    assert "Traceback" not in server.output
