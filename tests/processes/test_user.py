"""`riskweb user`"""


def test_deactivating_an_only_administrator_takes_a_flag(installation):
    installation.run("token", "anna", "--organisation", "Office", "--role", "administrator")
    asked = installation.run("user", "anna", "--deactivate", status=2)
    assert "--even-if-only-administrator: anna is the only active administrator of" in asked
    done = installation.run("user", "anna", "--deactivate", "--even-if-only-administrator")
    assert done == "anna is signed out, and has no tokens left."
