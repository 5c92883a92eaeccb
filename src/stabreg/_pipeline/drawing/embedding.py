"""One PDF page placed on another, as vectors."""

from pypdf import PageObject, PdfWriter
from pypdf.generic import DecodedStreamObject, DictionaryObject, NameObject


def embed(
    writer: PdfWriter, number: int, picture: PageObject, x: float, y: float, scale: float
) -> None:
    """As a form of its own, which spares parsing its curves as pypdf's merging would."""
    page, form = writer.pages[number], DecodedStreamObject()
    form.set_data(_content(picture))
    form.update(
        {
            NameObject("/Subtype"): NameObject("/Form"),
            NameObject("/BBox"): picture.mediabox,
            NameObject("/Resources"): picture["/Resources"].clone(writer),
        }
    )
    # Matplotlib's pages share their resources, so each form needs a name of its own.
    name, resources = NameObject(f"/Picture{number}"), page["/Resources"]
    assert isinstance(resources, DictionaryObject)
    resources.setdefault(NameObject("/XObject"), DictionaryObject()).get_object()[name] = (
        writer._add_object(form.flate_encode())
    )
    placed = DecodedStreamObject()
    placement = f"q {scale:.5f} 0 0 {scale:.5f} {x:.2f} {y:.2f} cm {name} Do Q\n"
    placed.set_data(placement.encode() + _content(page))
    page.replace_contents(placed.flate_encode())


def _content(page: PageObject) -> bytes:
    stream = page.get_contents()
    assert stream is not None
    return stream.get_data()
