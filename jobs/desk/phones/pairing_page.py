"""Who has a phone, with the buttons to pair and to revoke one."""

import segno
from flask import Blueprint, current_app, request

from hhc_planner import InputError
from jobs.messages.catalogue import message_of
from jobs.messages.errors import JobError
from jobs.phones import pairing
from jobs.phones.roster import roster

from ..context import context
from ..tasks import Answer, go_to

routes = Blueprint("pairing", __name__, url_prefix="/phones")


@routes.get("")
def phones() -> str:
    ctx, troubles = context(), [port_trouble()]
    pairings, names = {}, {}
    try:
        pairings = pairing.pairings(ctx.config)
        names = roster(ctx.config)
    except (InputError, JobError) as error:
        troubles.append(message_of(error))
    names = dict.fromkeys(pairings, "") | names  # a lost phone cannot wait for the table's repair
    return ctx.page("phones/page.html", names=names, pairings=pairings, troubles=troubles)


@routes.post("/link")
def link() -> Answer:
    ctx, who = context(), request.form["caregiver"]
    address = pairing.new_link(ctx.config, who)
    html = ctx.render(
        "phones/link.html",
        caregiver=f"{who} {roster(ctx.config)[who]}".strip(),
        address=address,
        picture=segno.make_qr(address).svg_data_uri(scale=6, light="white"),
        hours=pairing.LINK_LASTS_H,
        has_phone=pairing.pairings(ctx.config)[who].paired is not None,
    )
    return {"html": html}


@routes.get("/revoke")
def revoke_form() -> Answer:
    return {"html": context().render("phones/revoke.html", who=request.args["caregiver"])}


@routes.post("/revoke")
def revoke() -> Answer:
    ctx, who = context(), request.form["caregiver"]
    pairing.revoke(ctx.config.output.dir, who)
    return go_to("/phones", ctx.say("phones.revoked", caregiver=who))


def port_trouble() -> str:
    """Why the phones' server is not listening, if it should be."""
    server = current_app.extensions.get("phones")
    return server.trouble if server else ""
