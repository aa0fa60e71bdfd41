"""What the fields of a table are called on the page."""

from django.utils.translation import gettext_lazy as _

from riskweb.ui import labels

FIELDS: labels.Labels = {
    **labels.FIELDS,
    "quantity": _("Dwellings or m³"),
    "presence": _("Presence, 0 to 1"),
    "size_m2": _("Size of an area"),
    "speed_kmh": _("Speed, km/h"),
    "vehicle_length_m": _("Vehicle length, m"),
    "passages_per_day": _("Passages of one person"),
    "vehicle_width_m": _("Vehicle width, m"),
    "departure_reason": _("Reason for a departure"),
    "x": _("Easting or longitude"),
    "y": _("Northing or latitude"),
    "geometry": _("Geometry as text"),
    "variant": _("Variant"),
    "magnitude": _("Measured intensity"),
    "extent": _("Extent"),
    "event_width_m": _("Event width, m"),
    "table": _("Kind of entry"),
    "unit_price": _("Unit price"),
    "extreme": _("Extreme scenario"),
    "operation_share": _("Operation"),
    "maintenance_share": _("Maintenance"),
    "repair_share": _("Repair"),
}


def field_label(field: str) -> str:
    """The label of a table's field, or its key if it has none."""
    table, _separator, level = field.partition("_")
    if field in labels.CLASSES:
        return f"{FIELDS['extent']}: {labels.CLASSES[field]}"
    if table in labels.TABLES:
        return f"{labels.TABLES[table]}: {labels.CLASSES.get(level) or _('curve')}"
    return str(FIELDS.get(field, field))
