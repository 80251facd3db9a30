@rem Instead of the service, on Windows: adjust the paths and run this once, as administrator.
@rem It asks for the account's password, so that the task also runs while nobody is signed in.
@rem On a laptop, then clear "Start the task only if the computer is on AC power" in Task Scheduler.
schtasks /Create /TN hhc-planner /SC MINUTE /MO 10 /RU "%USERDOMAIN%\%USERNAME%" /RP * /TR "\"C:\hhc-planner\Scripts\hhc-planner.exe\" nightly --once --config \"C:\clinic\config.toml\""
