"""Keeping every day that is due published, with nobody watching.

Configs and the time go in, and plans, backups and alerts come out. Begin with `Centre.catch_up`,
which is one round for one centre:

    schedule         which days are due
    days             what state each of them is in
    task, child      the work on a day that needs it, in a process of its own
    news, alerts     what someone should be told, and telling them once
    backups          the night's backup

`service` starts each centre's round on its cron trigger, and every minute.
"""
