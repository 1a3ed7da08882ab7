"""What all sections of the configuration have in common."""

from pydantic import BaseModel, ConfigDict


class Settings(BaseModel):
    """A section. Unknown keys are refused, so that a misspelt one cannot pass as a default."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
    )
