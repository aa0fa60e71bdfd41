"""The English text of the faults that only those who run a server meet."""

from simulations.validation.messages import gettext_noop

MESSAGES: dict[str, str] = {
    "user_deactivated": gettext_noop("This account is deactivated. Reopen it with --activate."),
    "user_not_found": gettext_noop(
        'There is no user "%(name)s". Invite them, or add --owner to make an owner.'
    ),
    "address_unusable": gettext_noop("This is no mail address."),
    "last_owner": gettext_noop("This is the last owner of the installation. Make another first."),
    "nothing_to_back_up": gettext_noop(
        "This database holds nothing of Riskweb's. Check RISKWEB_DATA and DATABASE_URL."
    ),
    "database_is_newer": gettext_noop("A later release has migrated this database. Use that one."),
    "backup_would_overwrite": gettext_noop("%(name)s exists and is no backup, so it is kept."),
    "backup_not_written": gettext_noop("No backup was made: %(cause)s"),
    "not_a_backup": gettext_noop("This is no Riskweb backup, or it is cut short."),
    "backup_is_newer": gettext_noop("Riskweb %(release)s made this backup. Upgrade to restore it."),
    "backup_damaged": gettext_noop("The backup is damaged, so nothing was restored: %(cause)s"),
    "backup_refused": gettext_noop("The database refused the backup, and is unchanged: %(cause)s"),
    "database_in_use": gettext_noop(
        "This database already has users or organisations, and a restore never overwrites. "
        "Name an empty one in DATABASE_URL, or a new folder in RISKWEB_DATA."
    ),
}
