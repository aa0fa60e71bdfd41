"""A review on a running server, with its real worker."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

from tests.processes.test_serve import open_chardonne, when
from tests.support.mail import Postbox
from tests.support.pages import HttpVisitor
from tests.support.servers import wait_for

PASSWORD = "granite-scree-4711"


def invited(members, name):
    link = members.submit("form[action$='/invitations/']", invitee=name, role="reviewer")
    visitor = HttpVisitor()
    visitor.get(link.text("#invitation-link")).submit(
        username=name, email=f"{name}@example.invalid", password1=PASSWORD, password2=PASSWORD
    )
    return visitor


def test_reviewers_deciding_at_once_leave_one_decision(installation):
    postbox = Postbox()
    postbox.server.start()
    installation.stack.callback(postbox.server.stop)
    installation.env |= {"EMAIL_URL": postbox.url, "RISKWEB_MAIL_FROM": "r@example.invalid"}
    results = open_chardonne(installation.serve())
    members = results.follow("Organisations").follow("Members")
    reviewers = [invited(members, name) for name in ("first", "second")]
    making = results.visitor.get(results.url.replace("results", "report")).submit(draws="100")
    submitted = when(making, "#latest .actions").follow("Submit for review…").submit()
    wait_for(lambda: len(postbox.received) == 2)
    assert submitted.url in postbox.received[0].get_content()

    decisions = ["approved", "rejected", "changes_requested"] * 2
    pages = [reviewers[n % 2].get(submitted.url) for n in range(len(decisions))]
    together = Barrier(len(pages))

    def decide(page, decision):
        together.wait()
        return page.submit("#decide", button=f"decision={decision}", reason=decision).status

    with ThreadPoolExecutor(len(pages)) as pool:
        statuses = list(pool.map(decide, pages, decisions))
    assert sorted(statuses) == [200] + [409] * 5
    after = results.visitor.get(submitted.url)
    assert after.text("#decision .typed") == decisions[statuses.index(200)]
    assert len(after.follow("Notices").rows("table")) == 1
    assert results.follow("History").text().count("revision 1, for") == 1
