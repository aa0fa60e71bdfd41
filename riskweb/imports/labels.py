"""What the fields of a table are called on the page."""

from django.utils.translation import gettext_lazy as _

from riskweb.ui import labels

FIELDS: labels.Labels = {
    "id": _("Id"),
    "name": _("Name"),
    "type": _("Type"),
    "value": _("Value"),
    "unit_value": _("Value per m or m²"),
    "quantity": _("Dwellings or m³"),
    "occupants": _("Occupants"),
    "presence": _("Presence, 0 to 1"),
    "size_m2": _("Size of an area"),
    "route": _("Route"),
    "vehicles_per_day": _("Vehicles a day"),
    "speed_kmh": _("Speed, km/h"),
    "vehicle_length_m": _("Vehicle length, m"),
    "persons_per_vehicle": _("Persons per vehicle"),
    "passages_per_day": _("Passages of one person"),
    "impact_method": _("Impact method"),
    "vehicle_width_m": _("Vehicle width, m"),
    "departure_reason": _("Reason for a departure"),
    "x": _("Easting or longitude"),
    "y": _("Northing or latitude"),
    "geometry": _("Geometry as text"),
    "crs": _("Coordinate system"),
    "object": _("Object"),
    "hazard": _("Hazard"),
    "variant": _("Variant"),
    "return_period": _("Return period"),
    "intensity": _("Intensity"),
    "magnitude": _("Measured intensity"),
    "extent": _("Extent"),
    "spatial_probability": _("Spatial probability"),
    "event_width_m": _("Event width, m"),
    "source": _("Source"),
    "table": _("Kind of entry"),
    "shape": _("Shape"),
    "priced_per": _("Priced per"),
    "unit_price": _("Unit price"),
    "currency": _("Currency"),
    "process": _("Process"),
    "extreme": _("Extreme scenario"),
    "lifetime_years": _("Lifetime"),
    "operation_share": _("Operation"),
    "maintenance_share": _("Maintenance"),
    "repair_share": _("Repair"),
}


def field_label(field: str) -> str:
    table, _separator, level = field.partition("_")
    if field in labels.CLASSES:
        return f"{FIELDS['extent']}: {labels.CLASSES[field]}"
    if table in labels.TABLES:
        return f"{labels.TABLES[table]}: {labels.CLASSES.get(level) or _('curve')}"
    return str(FIELDS.get(field, field))
