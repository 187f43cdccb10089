import pytest
from pytest import approx

from labfit.language import choice_of, is_name, known_words, names_water, read_label, read_value, scale_of, word_list
from labfit.language.lexicon import languages, merged
from labfit.language.spellings import meanings
from labfit.records.quantities import RESTATED, STATED, WORDED

RPM = 0.1047197551


@pytest.mark.parametrize(
    ("header", "key", "factor"),
    [
        ("Скорость сдвига, с⁻¹", "shear_rate", 1),
        ("Скорость сдвига, 1/с", "shear_rate", 1),
        ("Скорость сдвига, 1/ceк", "shear_rate", 1),  # with Latin c and e
        ("Вязкость, Па·c", "viscosity", 1),
        ("Temperature (degrees C)", "temperature", 1),
        ("Напряжение сдвига τ, Па", "shear_stress", 1),
        ("Напряжение сдвига, дПа", "shear_stress", 0.1),
        ("Вязкость, мПа·с", "viscosity", 1e-3),
        ("Вязкость (мПас)", "viscosity", 1e-3),
        ("Вязкость, сПз", "viscosity", 1e-3),
        ("Перепад давления, МПа", "pressure_drop", 1e6),
        ("Перепад давления, кгс/см²", "pressure_drop", 98066.5),
        ("Потери давления, мм вод. ст.", "pressure_drop", 9.80665),
        ("Расход, м³/ч", "flow_rate", 1 / 3600),
        ("Объемный расход, л/мин", "flow_rate", 1e-3 / 60),
        ("Частота вращения, об/мин", "speed", RPM),
        ("Крутящий момент, мкН·м", "torque", 1e-6),
        ("Плотность, г/см3", "density", 1000),
        ("Температура, °С", "temperature", 1),
        ("Концентрация, % масс.", "weight_concentration", 0.01),
        ("剪切速率/s-1", "shear_rate", 1),
        ("剪切应力（Pa）", "shear_stress", 1),
        ("平均剪切应力τ/Pa", "shear_stress", 1),
        ("表观黏度/(mPa·s)", "viscosity", 1e-3),
        ("转速(转/分)", "speed", RPM),
        ("压差（千帕）", "pressure_drop", 1000),
        ("流量(立方米/小时)", "flow_rate", 1 / 3600),
        ("Tasa de corte (1/s)", "shear_rate", 1),
        ("Esfuerzo cortante en Pa", "shear_stress", 1),
        ("Caída de presión [mmca]", "pressure_drop", 9.80665),
        ("Pérdida de carga (m)", "head_loss", 1),
        ("Caudal (litros por minuto)", "flow_rate", 1e-3 / 60),
        ("Diámetro interno (pulg)", "pipe_diameter", 0.0254),
        ("Taxa de deformação (s-1)", "shear_rate", 1),
        ("Tensao de cisalhamento em Pa", "shear_stress", 1),
        ("Vazão (kg/h)", "mass_flow", 1 / 3600),
        ("Massa específica (g/cm³)", "density", 1000),
        ("Velocità di taglio [1/s]", "shear_rate", 1),
        ("Velocità (giri/min)", "speed", RPM),
        ("Portata [l/s]", "flow_rate", 1e-3),
        ("Drehzahl [U/min]", "speed", RPM),
        ("Feststoffgehalt [Gew.-%]", "weight_concentration", 0.01),
        ("Vitesse de rotation (tours/min)", "speed", RPM),
        ("時間 [分]", "time", 60),
        ("Flow (litres per minute)", "flow_rate", 1e-3 / 60),
    ],
)
def test_a_header_is_read_with_its_unit_in_each_language(header, key, factor):
    label = read_label(header)
    assert (label.key, scale_of(label.unit, key).factor) == (key, approx(factor))


@pytest.mark.parametrize(
    "header",
    ["Нормальное напряжение, Па", "Статическое напряжение сдвига, дПа", "Пластическая вязкость, мПа·с",
     "Напряжение сдвига расчётное, Па", "屈服应力(Pa)", "剪切应力 拟合 (Pa)", "塑性粘度(mPa·s)", "Tensão normal (Pa)",
     "Esfuerzo cortante calculado (Pa)", "Viscosidad plástica (cP)", "Viscosità complessa (Pa s)", "Tensión (V)"],
)  # fmt: skip
def test_a_lookalike_is_no_reading_in_any_language(header):
    assert read_label(header).key not in ("shear_stress", "viscosity")


@pytest.mark.parametrize("language", languages())
def test_a_word_file_names_only_keys_and_lists_that_exist(language):
    no_quantities = {
        "solids",
        "friction",
        "modulus",
        "hydraulic_gradient",
        "angular_speed",
        "status",
        "segment",
        "index",
        "oscillation",
        "lookalike",
    }
    file = languages()[language]
    assert {*file.get("quantities", ()), *file.get("loose", ())} <= {*STATED, *RESTATED, *WORDED, *no_quantities}
    assert set(file.get("lists", ())) <= {*languages()["en"]["lists"], "date_mark"}


def test_every_spelling_is_found_under_its_key():
    for table in ("quantities", "loose"):
        for key, spellings in merged(table).items():
            assert [spelling for spelling in spellings if key not in meanings(spelling)] == []


def test_a_list_matches_whole_words_stems_and_unspaced_scripts():
    remark, fitted = word_list("remark"), word_list("fitted")
    assert remark.matches("Bemerkungen:") and remark.matches("ПРИМЕЧАНИЕ") and not remark.matches("Remarks by Kim")
    assert remark.starts("Remarks by Kim") and not remark.starts("My remarks")
    assert fitted.found_in("Stress (fit)") and fitted.found_in("应力拟合值") and not fitted.found_in("Benefit")
    assert fitted.without("Fitted Stress") == "stress"


def test_a_choice_is_known_in_any_language():
    regimes = ("laminar", "turbulent")
    assert [choice_of(regimes, text) for text in ("Laminaire", "турбулентный", "层流", "mixed")] == [
        *("laminar", "turbulent", "laminar", None)
    ]


def test_a_sample_may_be_named_by_its_temperature_but_not_by_a_rate():
    assert is_name("Mud A at 25 °C") and is_name("при 25 °С") and not is_name("at 100 1/s")


@pytest.mark.parametrize(
    "name", ["Water", "water run 2", "water_38mm", "H2O", "Leitungswasser", "물", "清水", "Вода 20 C"]
)
def test_water_is_known_by_name(name):
    assert names_water(name)


@pytest.mark.parametrize(
    "name",
    [
        "coal-water mixture",
        "sand water",
        "water-based mud",
        "sea water",
        "water 5 %",
        "水煤浆",
        "泥水",
        "run 2",
        "광물",
    ],
)
def test_a_name_with_more_than_water_is_not_water(name):
    assert not names_water(name)


def test_a_value_may_have_its_unit_in_words():
    assert read_value("500 metres", "m") == 500


def test_labels_show_which_code_page_is_right():
    data = "Скорость сдвига;Напряжение сдвига".encode("cp1251")
    assert (known_words(data.decode("cp1251")), known_words(data.decode("cp1252"))) == (2, 0)


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("Afschuifsnelheid [1/s]", "shear_rate"),
        ("Skjærspenning [Pa]", "shear_stress"),
        ("Lepkość pozorna [mPa·s]", "viscosity"),
        ("Lepkość zespolona [Pa·s]", "oscillation"),
        ("Tečné napětí [Pa]", "shear_stress"),
        ("KAYMA HIZI (1/s)", "shear_rate"),
        ("Viskositas plastik (cP)", "lookalike"),
        ("Dr, с-1", "shear_rate"),
    ],
)
def test_the_commonest_headers_of_further_languages(header, key):
    assert read_label(header).key == key


@pytest.mark.parametrize(("header", "rpm"), [("Leitura 600", 600), ("Teta006", 6), ("Lectura 300 rpm", 300)])
def test_a_latin_american_mud_report_names_its_speeds(header, rpm):
    assert read_label(header).rpm == rpm
