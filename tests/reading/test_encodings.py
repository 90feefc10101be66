"""A text file is read alike wherever its pieces end: in one encoding, and in whole rows."""

import pytest

from support.policy_files import policies, read
from support.remedies import proposals
from vitalicia.reading.opening import decoding, splitting, text_files
from vitalicia.reading.opening.decoding import guessed_encoding

HEADER = "birth_date;sex;amount;Comunidad;Oficina\n"
CATALAN = {"where": {"Comunidad": "Cataluña"}, "keep": ["Oficina"]}


def rows(count, region="Cataluña", office="Centro"):
    return f"1950-03-25;F;100;{region};{office}\n" * count


@pytest.mark.parametrize(
    "text",
    [
        *("Madrid – Centro", "Madrid–Centro", "norte–sur", "norte–este", "1990–2000", "A — B", "Gavà", "GAVÀ Lliçà"),
        *("L’Hospitalet d’Urgell", "O’Brien", "member’s", "“Plus”…", "12 € £12", "Nº 1ª", "¡Hola! ¿Qué?", "MUñOZ"),
        *("Madrid—centro", "Madrid–este Ceuta–a", "Renta\xa0anual", "F\xa0nacimiento", "Madrid\xa0"),
        *("Cœur", "Šimon Žižek", "JOSÉ\xa0 Peña", "Póliza Situación Catalu–a", "Güell Müller Gonçalves São"),
    ],
)
def test_valid_windows_text_stays_so(text):
    assert guessed_encoding(f"{text};1\n".encode("cp1252") * 50) == "windows-1252"


@pytest.mark.parametrize("page", ["cp850", "mac-roman", "utf-8"])
@pytest.mark.parametrize(
    "text",
    [
        *("Póliza", "Situación", "Cataluña", "Año", "Garantía", "Número", "Málaga", "Tomás", "Cádiz;González;Alcalá"),
        "Nº Póliza;Género;MUÑOZ;García;Gavà;Cádiz",
    ],
)
def test_another_encoding_is_told_by_its_words(text, page):
    assert guessed_encoding(text.encode(page)) == page


@pytest.mark.parametrize(("region", "page"), [("Alcalá", "cp850"), ("Ródano", "mac-roman"), ("Ceuta–a", "cp1252")])
def test_a_word_of_the_run_file_tells_the_encoding(tmp_path, region, page):
    reading = read(tmp_path, (HEADER + rows(2, region)).encode(page), where={"Comunidad": region}, keep=["Oficina"])
    assert (reading.valued, reading.warnings) == (2, [])


def test_a_dash_in_every_row_does_not_garble_the_headers(tmp_path):
    content = "dob;sex;amount;Situación;Revalorización;Oficina\n" + "1950-03-25;F;5;Anulada;2%;Madrid – Centro\n" * 9
    row = policies(read(tmp_path, content.encode("cp1252"))).row(0, named=True)
    assert (row["status"], row["escalation"]) == ("ended", 0.02)


@pytest.mark.parametrize("page", ["windows-1252", "cp850", "mac-roman", "utf-8"])
@pytest.mark.parametrize("first", ["Centro", "Gavà"])
def test_all_pieces_have_the_encoding_of_the_whole(tmp_path, monkeypatch, page, first):
    monkeypatch.setattr(text_files, "BATCH_BYTES", 20_000)
    monkeypatch.setattr(decoding, "_BLOCK", 1000)
    last = "Vic - Nord" if page == "cp850" else "Vic – Nord – 2"
    content = HEADER + rows(1, "Madrid", first) + rows(2200, "Madrid") + rows(700) + rows(700, office=last)
    reading = read(tmp_path, content.encode(page), **CATALAN)
    assert policies(reading)["kept:Oficina"].to_list() == ["Centro"] * 700 + [last] * 700
    assert reading.description["files"][0]["encoding"] == page
    assert len(reading.warnings) == 1  # of the rows that `where` left out


def test_rows_that_windows_added_to_utf8_are_read(tmp_path):
    assert read(tmp_path, (HEADER + rows(2)).encode() + rows(3).encode("cp1252"), **CATALAN).valued == 5


def test_a_guess_that_changes_the_rows_chosen_is_a_doubt(tmp_path):
    content = (HEADER + rows(2, office="León Cádiz")).encode("cp1252") + rows(3).encode("mac-roman")
    doubt = read(tmp_path, content, **CATALAN).warnings[0]
    assert "it has 'Catalu–a'. In mac-roman that is 'Cataluña'" in str(doubt)
    settled = [read(tmp_path, content, **CATALAN, **keys) for keys in proposals(doubt)]
    assert [(each.valued, len(each.warnings)) for each in settled] == [(3, 1), (2, 1)]
    assert read(tmp_path, content, keep=["Comunidad", "Oficina"]).warnings == []


def test_a_guess_that_changes_a_header_is_a_doubt(tmp_path):
    content = "dob;sex;amount;Situación;name\n".encode("cp850") + "1950-03-25;F;5;Anulada;Peña León\n".encode("cp1252")
    assert "In cp850 that is 'Situación'" in " ".join(map(str, read(tmp_path, content).warnings))


@pytest.mark.parametrize("bare", ['5" x', '5"', "none"])
@pytest.mark.parametrize("note", ['"one\ntwo"', '"\nsay ""a"";\n"', '"a\n\nb" ', '7"'])
def test_no_piece_is_cut_within_a_cell(tmp_path, monkeypatch, bare, note):
    monkeypatch.setattr(splitting, "_LONGEST_CELL", 200)
    content = HEADER + rows(1, office=bare) + rows(8, office=note) + rows(1) + rows(20, office=note)
    whole = policies(read(tmp_path, content, keep=["Oficina"]))
    assert whole.height == 30
    for size in (250, 265):
        monkeypatch.setattr(text_files, "BATCH_BYTES", size)
        reading = read(tmp_path, content, keep=["Oficina"])
        assert len(reading.parts) > 2 and policies(reading).equals(whole)
