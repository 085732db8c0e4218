"""From what a user calls a fluid to CoolProp's names. The user's text never reaches CoolProp."""

import re

from otec_eo._errors import InputError, nearest

_MOST_HYPHENS = 8  # in the name of one fluid


def spelling(name: str) -> str:
    """A fluid's name without the case and punctuation that people vary: R-1234ze(E), r1234zee."""
    return re.sub(r"[-_() ]", "", name).lower()


def components(name: str) -> list[str]:
    """CoolProp's names for the one or two pure fluids in ``name``, in the user's order."""
    from CoolProp import CoolProp

    fluids = CoolProp.FluidsList()
    known = {spelling(alias): fluid for fluid in fluids for alias in CoolProp.get_aliases(fluid)}
    known |= {spelling(fluid): fluid for fluid in fluids}
    found = []
    for part in re.split("[/&]", name):
        words = part.split("-")
        while words:
            # The longest known name first, so that R-134a and n-butane stay whole.
            counts = range(min(len(words), _MOST_HYPHENS + 1), 0, -1)
            count = next((n for n in counts if spelling("".join(words[:n])) in known), 0)
            if not count:
                unknown = "-".join(words).strip() or name
                offered = nearest(unknown, [*fluids, "ammonia-water"])
                raise InputError(f"plant.fluid: {unknown!r} is an unknown fluid. {offered}")
            found.append(known[spelling("".join(words[:count]))])
            words = words[count:]

    if len(found) > 2:
        raise InputError(
            f"plant.fluid: {name!r} has {len(found)} components. Name one or two, as in "
            "'R32/R134a'."
        )
    if len(set(found)) < len(found):
        raise InputError(
            f"plant.fluid: {name!r} names {found[0]} twice. Name it once, or two different fluids."
        )
    for fluid in found:
        if CoolProp.get_fluid_param_string(fluid, "pure") != "true":
            raise InputError(
                f"plant.fluid: {fluid} is a blend. Name two pure components, as in 'R32/R134a'."
            )
    return found
