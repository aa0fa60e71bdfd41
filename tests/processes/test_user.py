"""`riskweb user`"""


def test_deactivating_an_only_administrator_warns(installation):
    installation.run("token", "anna", "--organisation", "Office", "--role", "administrator")
    warning, done = installation.run("user", "anna", "--deactivate").splitlines()
    assert warning.startswith('warning: anna is the only active administrator of "Office"')
    assert done == "anna is signed out, and has no tokens left."
