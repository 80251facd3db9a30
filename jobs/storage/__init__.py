"""What the output folder keeps, and how it is written safely and read again.

A day's `PlanRecord` and the care log's entries go in, and the ledger of the stored days comes out.
Begin with `layout`, which says where everything lies.

    plan_file, *_record, visit_records   the fields of plan.json
    publishing                           putting a day in place, whole or not at all
    plans, first_release                 reading a day, whichever release wrote it
    care_log, archive                    what happened, and a copy of each day that is over
    stored_days, ledger_days             handing the days to the ledger
    history                              the runs that were made
    backup, risks                        zips of the centre, and warnings of how it could be lost
"""
