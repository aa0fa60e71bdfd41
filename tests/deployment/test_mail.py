from benchmarks.synthetic import demanding_village
from tests.deployment.conftest import PASSWORD, wait_for_a_part
from tests.support.compose import URL, deployment
from tests.support.mail import Postbox
from tests.support.servers import wait_for


def test_a_password_link_is_mailed_while_a_long_run_fills_the_only_worker():
    postbox = Postbox()
    mail = {"EMAIL_URL": postbox.url, "RISKWEB_MAIL_FROM": "riskweb@example.invalid"}
    with deployment(quick=True, RISKWEB_WORKER_SILENCE="3", **mail) as agency:
        postbox.server.start()
        agency.stack.callback(postbox.server.stop)
        api = agency.api("engineer")
        link = agency.riskweb("user", "engineer", "--email", "engineer@example.invalid")
        agency.visitor().get(link).submit(new_password1=PASSWORD, new_password2=PASSWORD)
        agency.start_worker()
        wait_for_a_part(agency, run := api.start(api.add_project(demanding_village()), draws=10**7))

        form = agency.visitor().get(f"{URL}/sign-in/").follow("Forgotten your password?")
        form.submit(email="engineer@example.invalid")
        (message,) = wait_for(lambda: postbox.received)
        assert f"{URL}/password/" in message.get_content()
        assert api.ask(run)["status"] == "running"
