"""What is said about the readings at a point, by code."""

_ABOVE_WITH_MORE = (
    "{index:index} times the {title:level}; {reading:reading}, and {others} more reading.",
    "{index:index} times the {title:level}; {reading:reading}, and {others} more readings.",
    "others",
)

SENTENCES: dict[str, str | tuple[str, str, str]] = {
    # Findings
    "above": "{index:index} times the {title:level}; {reading:reading}.",
    "above_with_another": _ABOVE_WITH_MORE,
    "above_with_others": _ABOVE_WITH_MORE,
    "near_body": (
        "The source is within a few centimetres of the body ({reading:reading}), where levels for fields in the air "
        "do not hold."
    ),
    "overload": "The meter was over its range ({reading:reading}), so the true value is unknown.",
    "no_limit_static": "{regime} has no limit for “{quantity:quantity}” in a static field.",
    "no_limit_at": "{regime} has no limit for “{quantity:quantity}” at {band:band}.",
    "no_limit_from": "{regime} has no limit for “{quantity:quantity}” from {band:band}.",
    "percentage_of_another_limit": (
        "The meter's percentage is of another limit ({named_regime}, {named_check}) or body part, so it cannot be "
        "assessed under {regime}."
    ),
    "only_low_percentage": (
        "The meter showed only its percentage of the low level, which leaves open whether the high level is met "
        "({reading:reading})."
    ),
    "only_high_percentage": (
        "The meter showed only its percentage of the high level ({reading:reading}); the low level is unknown."
    ),
    "only_local_percentage": (
        "The meter showed only its percentage of the local level ({reading:reading}); the whole-body level is unknown."
    ),
    # A point with no finding
    "within_limits": "Within every limit; the highest index is {index:index}.",
    "limit_is_met": "Above a level, but the limit behind it is shown to be met.",
    "no_check_applies": "No check applies to the readings here.",
    "rests_on_calculation": "It rests on a calculated value.",
    # Workers at particular risk
    "within_public_levels": "Within the public levels; the highest index is {index:index}.",
    "no_public_level": "No reading falls under the public levels.",
    "no_field": "No field was measured here.",
    "near_body_for_groups": "The source is within a few centimetres of the body, where the public levels do not hold.",
    # Notes
    "as_written": "{text}",  # words that come with a regime's data or a stored calculation
    "plane_wave": "A reading was converted as a plane wave (376.73 Ω). That assumes the far field of the source.",
    "percentage_leaves_heating": (
        "A meter's percentage of a stimulation level says nothing about heating by a field above 100 kHz."
    ),
    "no_uncertainty": "No uncertainty was given for a reading, so it is compared as measured.",
    "below_detection": "A reading below the meter's detection limit is counted as that limit.",
    "tipped_by_uncertainty": "{title}: met as measured, but the uncertainty would tip it over (index {index:index}).",
    "answered": "{title}: exceeded, but the results given for this point show that the limit behind it is met.",
    "waived": "{title}: not applied to a source recorded as {tesla:tesla} or less.",
    "logs_apart": (
        "The logs at this point do not span the same time, so each is taken at its own worst and they are added."
    ),
    "log_has_gaps": "A log has gaps. Each unbroken run is evaluated by itself, and no gap is filled with zeros.",
    "log_is_short": "The worst run of a log is shorter than the averaging time. Its mean is taken as if it went on.",
    # Safe distances
    "pulsed_current": (
        "The formula does not hold for a pulsed or chopped current, whose steep edges count for more. "
        "These distances are only the least to keep. Ask the maker, or have the waveform measured."
    ),
    "in_near_field": (
        "A distance lies in the antenna's near field (within {metres} m), where this formula does not hold. "
        "Measure there."
    ),
    "series_still_over": (
        "The furthest reading is still over a limit, so no distance is offered for it. Measure further out."
    ),
    "series_is_flat": "The readings hardly fall with distance. Another source may be adding to them.",
    "no_limit_for_distance": "The regime has no complete limit at this frequency, so no distance is offered for it.",
}
