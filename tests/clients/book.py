"""Books a car with the client that openapi-python-client generates. Its arguments are a URL, a fleet and today's date."""

import os
import sys
import zipfile
from datetime import date

from fleetfit_client import AuthenticatedClient, models, types
from fleetfit_client.api.bookings import create_booking, pick_up_booking, return_booking
from fleetfit_client.api.documents import export_file
from fleetfit_client.api.fleets import get_fleet
from fleetfit_client.api.planning import replan_fleet
from fleetfit_client.api.search import get_openings

url, fleet, today = sys.argv[1], sys.argv[2], date.fromisoformat(sys.argv[3])
client = AuthenticatedClient(url, token=os.environ["FLEETFIT_KEY"], raise_on_unexpected_status=True)
request = models.NewBooking(start_date=today, days=2, models=["Compact"], reference="PYTHON")

assert isinstance(get_fleet.sync(fleet, client=client), models.Fleet)
assert get_openings.sync(fleet, client=client, start_date=today, days=1).days[0].models[0].longest == 28

booking = create_booking.sync(fleet, client=client, body=request)
assert (booking.status, booking.vehicles) == ("confirmed", ["A"])
refusal = create_booking.sync(fleet, client=client, body=request)
assert (refusal.code, refusal.reason.kind) == ("infeasible", "shortage")

kind = models.ExportFileKind.BOOKINGS
workbook = export_file.sync(fleet, kind, client=client, format_=models.ExportFileFormat.XLSX)
assert isinstance(workbook, types.File) and zipfile.ZipFile(workbook.payload).testzip() is None
assert b"PYTHON" in export_file.sync(fleet, kind, client=client).payload.read()

# None of these needs a body.
assert pick_up_booking.sync(fleet, booking.id, client=client).status == "active"
assert return_booking.sync(fleet, booking.id, client=client).status == "completed"
assert replan_fleet.sync(fleet, client=client).moves == 0
