"""Every spelling of every quantity. Case, accents, spaces and punctuation do not count.

Spellings after the bar are symbols and loose words: they count only beside a unit that fits, and give way to a plain
spelling. Where two quantities share a spelling, the unit decides, and then the order here.
"""

from labfit.records.quantities import STATED

SPELLINGS = {
    "time": "time, elapsed time, elapsed, timestamp, date time, date and time, clock, clock time, time of day, "
    "run time, test time, total time, time sequence, zeit, uhrzeit, zeitstempel, messzeit, datum zeit, datum uhrzeit, "
    "temps, heure, horodatage, date heure, temps écoulé, tempo, tiempo, 시간, 시각, 경과시간, 일시, 時間, 時刻, "
    "経過時間, 日時, measurement time, meas time, relative time, 측정시간, 測定時間, 測定時刻 | t, e.t., step time, "
    "interval time, t_seg, time action, abschnittszeit, date, datum, 날짜, 日付",
    "temperature": "temperature, temp, sample temperature, sample temp, fluid temperature, fluid temp, "
    "mud temperature, mud temp, slurry temperature, test temperature, water temperature, line temperature, "
    "temperatur, probentemperatur, messtemperatur, temperatura, 온도, 시료온도, 수온, 温度, 試料温度, 水温, 液温, "
    "test temp, slurry temp, measurement temperature, 측정온도, 시험온도, 試験温度, 測定温度 | t, θ",
    "density": "density, mud density, slurry density, fluid density, sample density, mixture density, liquid density, "
    "mud weight, wet density, dichte, schlammdichte, masse volumique, densidade, densidad, 밀도, 이토밀도, "
    "슬러리밀도, 密度, 泥水密度, 泥土密度, 湿潤密度, mud wt, suspension density, rohdichte, "
    "masse volumique de la boue, 시료밀도, 진흙밀도, スラリー密度, 試料密度, paste density, pulp density, "
    "suspensionsdichte, gemischdichte, masse volumique du mélange, 이수밀도, 単位体積質量 | ρ, rho, ρm, rho m, mw, "
    "bulk density, water density, densité, 단위중량, 単位体積重量",
    "specific_gravity": "specific gravity, relative density, sg, densité, densité relative, 비중, 比重, slurry sg, "
    "mud sg, mud specific gravity, slurry specific gravity, 泥水比重",
    "concentration": "concentration, volume fraction, solids volume fraction, solid volume fraction, "
    "solids by volume, volumetric concentration, concentration by volume, solids concentration, "
    "solids volume concentration, cv, konzentration, volumenkonzentration, volumenanteil, feststoffvolumenanteil, "
    "concentration volumique, fraction volumique, 농도, 체적농도, 부피농도, 용적농도, 濃度, 体積濃度, 容積濃度, "
    "体積分率, solid concentration, vol fraction, solids fraction, feststoffkonzentration, 고체농도, 固体濃度, "
    "solids concentration by volume, concentration v/v, vol conc, volume percent | c, φ, phi",
    "solids": "solids, solids content, solid content, solids loading, feststoffgehalt, teneur en solides, 고형분, "
    "固形分, coal concentration, coal loading",
    "weight_concentration": "weight fraction, mass fraction, mass concentration, concentration by weight, cw, "
    "concentration by mass, solids by weight, weight percent, solids mass fraction, solids weight fraction, "
    "massenanteil, gewichtsanteil, massenkonzentration, concentration massique, fraction massique, 중량농도, "
    "질량농도, 무게농도, 重量濃度, 質量濃度, solids concentration by weight",
    "bound_moisture": "bound water, inherent moisture, gebundene feuchte, humidité liée, 고유수분, 固有水分",
    "particle_density": "solids density, solid density, grain density, powder density, partikeldichte, korndichte, "
    "feststoffdichte, masse volumique des particules, 입자밀도, 粒子密度, 土粒子密度, 真密度 | ρp, ρs, rho p, rho s",
    "particle_diameter": "particle size, grain size, d50, median diameter, partikeldurchmesser, partikelgröße, "
    "korngröße, korndurchmesser, diamètre des particules, taille des particules, 입경, 입자직경, 입자크기, 평균입경, "
    "粒径, 粒子径, 平均粒径 | dp",
    "carrier_density": "carrier fluid density, trägerdichte, 운반유체밀도, 分散媒密度",
    "carrier_viscosity": "carrier fluid viscosity, trägerviskosität, 운반유체점도, 分散媒粘度 | water viscosity",
    "flow_index": "flow behaviour index, flow behavior index, power law index, n', fließindex, indice d'écoulement, "
    "유동지수, 流動指数, 構造粘度指数 | n",
    "consistency": "consistency index, konsistenz, konsistenzfaktor, consistance, 점조도, 점조도지수, 擬塑性粘度 | k",
    "yield_stress": "fließgrenze, seuil d'écoulement, contrainte seuil, 항복응력, 降伏応力, 降伏値 | τy, τ0, tau y, "
    "tau 0",
    "shear_rate": "rate, s. rate, rate of shear, strain rate, shear strain rate, velocity gradient, gp, γ̇, "
    "gamma dot, gammap, gdot, γ dot, scherrate, schergeschwindigkeit, schergefälle, geschwindigkeitsgefälle, "
    "taux de cisaillement, vitesse de cisaillement, gradient de cisaillement, gradient de vitesse, "
    "taxa de cisalhamento, velocidad de corte, velocidad de cizalla, 전단속도, 전단율, 전단률, 전단변형률속도, "
    "せん断速度, 剪断速度, ずり速度, せん断率, 剪切速率, nominal shear rate, shearing rate, schergeschw, "
    "taux de déformation, 변형률속도, ひずみ速度, 切变速率, newtonian shear rate | γ, gamma, d, sr, ɣ̇, ẏ, ý, γ', "
    "dγ/dt, shear, cisaillement",
    "shear_stress": "stress, s. stress, tau, τ, schubspannung, scherspannung, contrainte de cisaillement, contrainte, "
    "tensão de cisalhamento, esfuerzo cortante, esfuerzo de corte, 전단응력, 응력, せん断応力, 剪断応力, ずり応力, "
    "応力, 剪切应力, scherstress, schubspg | σ, sigma, ss, spannung",
    "viscosity": "visc, shear viscosity, dynamic viscosity, viskosität, scheinbare viskosität, dynamische viskosität, "
    "scherviskosität, viscosité, viscosité apparente, viscosité dynamique, viscosidade, viscosidad, 점도, 점성계수, "
    "겉보기점도, 粘度, 見かけ粘度, 見掛け粘度, 粘性係数 | η, eta, μ, mu",
    "speed": "rpm, rotational speed, rotation speed, rotor speed, spindle speed, angular velocity, angular speed, "
    "drehzahl, vitesse de rotation, 회전속도, 회전수, 回転速度, 回転数, rotation rate, rotational frequency, "
    "rotor rpm, rotary speed, umdrehungen, 로터속도, ロータ回転数 | n, ω, omega, om, velocity, vitesse, rate, 속도, "
    "速度",
    "torque": "drehmoment, moment, couple, 토크, トルク | m, md, t",
    "torque_percent": "% torque, torque %, percent torque, % fs, % full scale | torque, drehmoment, couple, 토크, "
    "トルク",
    "dial": "dial, dial deflection, fann reading, fann dial, fann dial reading, viscometer reading, skalenwert, "
    "lecture cadran, 다이얼, 다이얼눈금, 눈금, ダイヤル読み, ダイヤル, 目盛 | θ, theta, reading, deflection",
    "rotor_radius": "bob radius, inner radius, spindle radius, innenradius, rayon du rotor, rayon intérieur, "
    "로터반경, 내통반경, ロータ半径, ローター半径, 内筒半径, inner cylinder radius | ri",
    "cup_radius": "stator radius, outer radius, becherradius, außenradius, rayon du godet, rayon extérieur, 컵반경, "
    "외통반경, カップ半径, 外筒半径, outer cylinder radius, cup inner radius | ra, ro",
    "rotor_diameter": "rotor diameter, bob diameter, rotordurchmesser, diamètre du rotor, 로터직경, 内筒直径",
    "cup_diameter": "cup diameter, stator diameter, becherdurchmesser, diamètre du godet, 컵직경, 外筒直径",
    "rotor_height": "bob height, rotor length, bob length, rotorhöhe, rotorlänge, hauteur du rotor, 로터높이, "
    "내통높이, ロータ高さ, ローター高さ, 内筒高さ, rotor height h, immersed height, cylinder height",
    "end_effect": "end effect, end correction, stirnflächenfaktor",
    "flow_rate": "flow, mud flow, slurry flow, liquid flow, water flow, volume flow, volumetric flow, discharge, "
    "flow meter, durchfluss, volumenstrom, durchflussmenge, förderstrom, schlammdurchfluss, débit, débit volumique, "
    "débit de boue, vazão, caudal, 유량, 체적유량, 이토유량, 슬러리유량, 流量, 体積流量, 泥水流量, 泥土流量, 送泥量, "
    "durchflussrate, volumendurchfluss, durchsatz, 진흙유량, 液流量, スラリー流量, 泥流量 | q, qs, qm, ql, pump rate, "
    "förderleistung, fördermenge, 토출량, 吐出量",
    "velocity": "flow velocity, bulk velocity, pipe velocity, geschwindigkeit, strömungsgeschwindigkeit, "
    "fließgeschwindigkeit, vitesse, vitesse moyenne, vitesse débitante, 유속, 평균유속, 流速, 平均流速, 管内流速 | v, "
    "u, vm, speed, 속도, 速度",
    "mass_flow": "massenstrom, massendurchfluss, débit massique, 질량유량, 質量流量 | flow, ṁ, mdot, débit, 유량, 流量",
    "volume": "volume, collected volume, volumen, 부피, 체적, 体積, 採取量, bucket volume | v, vol",
    "mass": "mass, collected mass, weight, masse, gewicht, 질량, 무게, 質量, 重量 | m",
    "fill_time": "filling time, collection time, time to fill, füllzeit, temps de remplissage, 채취시간, 採取時間, "
    "time to collect | duration, dauer, durée",
    "pressure_drop": "pressure loss, differential pressure, pressure difference, diff pressure, diff press, dp, δp, "
    "delta p, p diff, druckverlust, druckabfall, differenzdruck, druckdifferenz, perte de charge, perte de pression, "
    "chute de pression, pression différentielle, 압력강하, 압력손실, 차압, 압력차, 圧力損失, 圧力降下, 差圧, 圧損, "
    "press drop, pressure differential, différence de pression, pertes de charge, 압력 강하량, 圧力差, "
    "différentiel de pression | head loss, differential, friction loss, 差圧計, p1 p2",
    "pressure_gradient": "pressure loss gradient, pressure drop per length, pressure drop per unit length, dp/l, δp/l, "
    "dp/dl, dp/dx, δp/δl, δp/δx, druckgradient, druckgefälle, gradient de pression, 압력구배, 압력경사, 圧力勾配 "
    "| pressure drop, pressure loss, dp, δp, druckverlust, perte de charge, 압력손실, 圧力損失",
    "wall_stress": "wall shear stress, τw, tau w, wandschubspannung, contrainte pariétale, contrainte à la paroi, "
    "벽면전단응력, 壁面せん断応力, 管壁せん断応力",
    "nominal_rate": "8v/d, 8u/d, pseudo shear rate, bulk shear rate, nominal wall shear rate",
    "upstream_pressure": "inlet pressure, pressure upstream, pressure inlet, pressure in, pressure 1, eingangsdruck, "
    "vordruck, einlassdruck, druck 1, pression amont, pression d'entrée, pression 1, 상류압력, 입구압력, 압력1, "
    "上流圧力, 上流側圧力, 上流圧, 入口圧力, 圧力1, pressure p1, pressure at tap 1, pressure sensor 1, druck p1, "
    "pression entrée, 상류측압력 | p1, p in, p up, p upstream, p inlet, pt1, upstream, inlet, tap 1",
    "downstream_pressure": "outlet pressure, pressure downstream, pressure outlet, pressure out, pressure 2, "
    "ausgangsdruck, nachdruck, auslassdruck, druck 2, pression aval, pression de sortie, pression 2, 하류압력, "
    "출구압력, 압력2, 下流圧力, 下流側圧力, 下流圧, 出口圧力, 圧力2, pressure p2, pressure at tap 2, "
    "pressure sensor 2, druck p2, pression sortie, 하류측압력 | p2, p out, p down, p dn, p downstream, p outlet, pt2, "
    "downstream, outlet, tap 2",
    "head_loss": "friction head, loss of head, verlusthöhe, druckverlusthöhe, 손실수두, 수두손실, 損失水頭, "
    "friction head loss | hf, hl, perte de charge",
    "manometer": "manometer, manometer height, manometer difference, manometer deflection, manometeranzeige, "
    "manometerablesung, manomètre, lecture du manomètre, 마노미터, 액주차, マノメータ, マノメーター, マノメータ読み, "
    "液柱差, manometer δh, manometer head, manometer level difference, u tube",
    "gauge_density": "gauge density, gauge fluid density, manometer density, manometer liquid density, "
    "sperrflüssigkeitsdichte, dichte der sperrflüssigkeit, 마노미터액밀도, マノメータ液密度, 封液密度",
    "line_density": "line density, line fluid density, impulse line fluid density, 도압관액밀도, 導圧管液密度",
    "pipe_diameter": "bore, pipe bore, pipe id, inner diameter, internal diameter, inside diameter, tube diameter, "
    "pipe inner diameter, pipe internal diameter, pipe inside diameter, tube id, capillary diameter, rohrdurchmesser, "
    "innendurchmesser, rohrinnendurchmesser, diamètre intérieur, diamètre du tube, diamètre de la conduite, "
    "diamètre de conduite, diamètre du tuyau, 관경, 내경, 관내경, 관직경, 배관직경, 배관내경, 管径, 内径, 管内径, "
    "配管径, 配管内径, pipe dia, pipe bore diameter, tube bore, inner dia, 파이프직경, 파이프내경, 管直径, パイプ径, "
    "パイプ内径, tube inner diameter, test pipe diameter, diamètre interne, diamètre intérieur du tube, "
    "diamètre de la canalisation, 관지름, 안지름, 管の内径, 配管直径 | d, id, diameter, dia, durchmesser, diamètre, "
    "직경, 直径",
    "pipe_radius": "pipe radius, tube radius, capillary radius, rohrradius",
    "tap_distance": "tap spacing, tapping distance, distance between taps, pressure tap distance, test length, "
    "test section length, measuring length, gauge length, length between taps, messstrecke, messlänge, "
    "messstellenabstand, distance entre prises, distance entre les prises, longueur de mesure, 측정구간, 측정거리, "
    "측정구간길이, 탭간격, 압력탭간격, 測定区間, 測定区間長, 測定間距離, タップ間距離, 測定長, tap length, "
    "tap separation, tapping length, pressure tap spacing, distance between pressure taps, distance between tappings, "
    "measurement length, abstand der messstellen, abstand der druckmessstellen, distance entre prises de pression, "
    "측정길이, 탭거리, 탭간거리, 압력탭거리, 測定区間長さ, 測定距離, タップ間隔, 圧力タップ間距離, "
    "distance between pressure sensors, distance between sensors, sensor spacing, sensor distance, "
    "pressure tap separation, transducer spacing, tap to tap length, messstreckenlänge, länge der messstrecke, "
    "messabstand, écart entre prises, longueur entre prises, distance entre capteurs, 압력측정구간, 측정점간거리, "
    "測点間距離, 圧力測定区間, 計測区間 | l, length, pipe length, tube length, capillary length, test section, länge, "
    "rohrlänge, longueur, 관길이, 길이, 管長, 長さ, measuring section, 측정간격, 測定間隔",
    "roughness": "pipe roughness, wall roughness, rauheit, rauigkeit, rugosité, 조도, 粗度, 粗さ",
    "minor_loss": "minor loss, minor losses, entrance loss coefficient, loss coefficient, verlustbeiwert, 損失係数",
    "reynolds": "reynolds, re, reynolds no, reynoldszahl, nombre de reynolds, 레이놀즈수, レイノルズ数",
    "darcy": "darcy, darcy f, f darcy, darcy factor, friction factor darcy, darcy weisbach friction factor, fd, λ, "
    "lambda, moody friction factor, rohrreibungszahl, coefficient de darcy, facteur de friction de darcy, "
    "darcy 마찰계수, 관마찰계수, darcy 摩擦係数, 管摩擦係数",
    "fanning": "fanning, fanning f, f fanning, fanning factor, friction factor fanning, fanning reibungszahl, "
    "coefficient de fanning, facteur de friction de fanning, fanning 마찰계수, 패닝마찰계수, fanning 摩擦係数, "
    "ファニング摩擦係数, ファニングの摩擦係数",
    "air_flow": "air, air volume flow, air injection, luftstrom, luftdurchfluss, luftvolumenstrom, luftmenge, "
    "débit d'air, débit air, 공기유량, 공기량, 空気流量, 空気量, 공기주입량, 空気注入量, 注入空気量, 送気量 | qa, qg, "
    "q air, gas flow, air rate, gas rate",
    "line_pressure": "pressure, press, pipe pressure, static pressure, druck, leitungsdruck, rohrdruck, pression, "
    "pression de ligne, pression en ligne, 압력, 관내압력, 관로압력, 圧力, 管内圧力, 管内圧, pipeline pressure, "
    "pressure in pipe, pressure in line, loop pressure, 배관압력, 管路圧力 | p",
    "tank_level": "level, level rise, tank level rise, liquid level, füllstand, tankfüllstand, pegel, niveau, "
    "niveau du réservoir, niveau de la cuve, 수위, 액위, 탱크수위, 탱크액위, 水位, 液位, タンク水位, タンク液位, "
    "surface level, 탱크레벨, 液面, 液面高さ, level in tank, mud level, water level, tank liquid level, "
    "behälterfüllstand, niveau du bac, タンク液面, 水槽水位",
    "void_fraction": "void, void ratio of air, gas holdup, air holdup, gas fraction, gasgehalt, gasanteil, "
    "taux de vide, 보이드율, 기공률, 공극률, ボイド率 | α, alpha",
    "aerated_length": "aerated pipe length, belüftete länge, longueur aérée, 공기주입구간, 混気区間長, 混気長, "
    "aerated section, aerated section length, two phase length",
    "tank_diameter": "tankdurchmesser, behälterdurchmesser, diamètre du réservoir, diamètre de la cuve, 탱크직경, "
    "タンク直径, タンク径, タンク内径, tank inner diameter | tank id",
    "tank_area": "tank cross section, tankfläche, section du réservoir, 탱크단면적, タンク断面積",
    "base_level": "base level, level without air, initial level, zero level, ruhepegel, 초기수위, 初期水位",
    "solids_flow": "solid flow, solids rate, solids mass flow, powder flow, powder rate, powder mass flow, "
    "feststoffmassenstrom, feststoffstrom, débit de solides, débit solide, 분체유량, 분체수송량, 고체유량, 粉体流量, "
    "粉体輸送量, 固体流量, solids feed rate, powder feed rate, solids throughput | gp, gs, feed rate, material flow, "
    "conveying rate",
    "gas_flow": "gas mass flow, air mass flow, gas rate, air rate, gasmassenstrom, luftmassenstrom, débit de gaz, "
    "기체유량, 가스유량, ガス流量, 気体流量 | gf, air flow, luftstrom, débit d'air, 공기유량, 공기량, 空気流量, "
    "空気量, conveying air",
    "velocity_ratio": "ξv, xi v, geschwindigkeitsverhältnis, rapport des vitesses, 속도비, 速度比 | ξ, xi",
    "solids_loss": "solids loss, solids pressure drop, additional pressure loss, additional pressure drop, "
    "zusatzdruckverlust, 분체압력손실, 부가압력손실, 付加圧力損失, 粉体圧力損失 | ps, δps",
    "total_loss": "total loss, total pressure drop, gesamtdruckverlust, perte de charge totale, 전압력손실, "
    "총압력손실, 全圧力損失 | δpt",
    "lift_height": "lift, lift length, riser height, förderhöhe, hauteur de levage, 양정, 수송높이, 揚程, 輸送高さ "
    "| height, höhe, hauteur, 높이, 高さ",
    "gas_density": "air density, gasdichte, luftdichte, masse volumique du gaz, masse volumique de l'air, 공기밀도, "
    "기체밀도, 空気密度, ガス密度 | ρf, ρa, ρg",
    "gas_velocity": "air velocity, superficial gas velocity, superficial air velocity, gasgeschwindigkeit, "
    "luftgeschwindigkeit, vitesse du gaz, vitesse de l'air, 공기속도, 공기유속, 空気速度, 空気流速 | uf",
    "drag": "cd, widerstandsbeiwert, coefficient de traînée, 항력계수, 抗力係数",
    "crowding": "f0",
    # Facts in words
    "sample": "sample, sample name, sample id, sample no, sample description, specimen, substance, probe, probenname, "
    "probenbezeichnung, substanz, échantillon, nom de l'échantillon, amostra, muestra, 시료, 시료명, 샘플, 샘플명, "
    "試料, 試料名, サンプル, サンプル名 | mud, mud name, mud id, fluid, fluid name, slurry, name, sample number",
    "material": "material, material name, werkstoff, matériau, matière, 재료, 물질, 材料, 材質",
    "sensor": "sensor, sensor system, spindle, measuring system, measuring geometry, geometry, geometry name, "
    "geometry type, messsystem, messgeometrie, geometrie, spindel, capteur, système de mesure, géométrie de mesure, "
    "mobile, 센서, 스핀들, 측정시스템, センサー, センサ, スピンドル, 測定システム, 測定治具 | viscometer, instrument, "
    "viskosimeter, viscosimètre, 점도계, 粘度計",
    "regime": "regime, flow regime, strömungsform, régime d'écoulement, 유동상태, 유동영역, 流動状態, 流れの状態",
    "rate_basis": "rate basis, shear rate basis",
    # Columns that are no quantity, but say something of the readings
    "status": "status, état, 상태, ステータス, 状態",
    "segment": "segment, seg, nr seg, seg no, interval, interval no, step, step no, step name, test state, "
    "action name, sweep, ramp, leg, direction, run, run no, test, test no, trial, replicate, abschnitt, intervalle, "
    "구간, 区間",
    "index": "point, point no, no, nr, meas pts, index, record, number, #, messpkt, messpunkt, punkt nr, n°, 번호, "
    "番号",
    "oscillation": "storage modulus, loss modulus, complex modulus, complex viscosity, angular frequency, frequency, "
    "phase angle, tan delta, tan δ, loss factor, damping factor, oscillation stress, oscillation strain, g', g'', g*, "
    "eta*, η*, complex shear stress, shear modulus elastic component, speichermodul, verlustmodul, kreisfrequenz, "
    "frequenz, komplexe viskosität, betrag viskosität, verlustfaktor, module de stockage, module de conservation, "
    "module de perte, viscosité complexe, fréquence, 저장탄성률, 손실탄성률, 복소점도, 貯蔵弾性率, 損失弾性率, "
    "複素粘度, 角周波数, 周波数 | f, freq",
    "lookalike": "normal stress, normal force, strain, shear strain, plastic viscosity, kinematic viscosity, "
    "relative viscosity, wall shear rate, normalspannung, deformation, pv, yp",
}

EXAMPLE_MARK = "labfit example"  # a template's sheet that starts so is never data

# The SI unit in which each key is read. The keys that are in neither table are not numbers to be converted.
UNITS = {key: quantity.unit for key, quantity in STATED.items()} | {
    "specific_gravity": "", "torque_percent": "", "rotor_diameter": "m", "cup_diameter": "m", "pipe_radius": "m",
}  # fmt: skip
WORDED = ("sample", "material", "sensor", "regime", "rate_basis")

# Quantities that are handed on as another, with the factor between them.
RESTATED = {
    "specific_gravity": ("density", 1000.0),
    "rotor_diameter": ("rotor_radius", 0.5),
    "cup_diameter": ("cup_radius", 0.5),
    "pipe_radius": ("pipe_diameter", 2.0),
}

# What is read at each point, and so never a fact.
READINGS = frozenset({
    "time", "shear_rate", "shear_stress", "speed", "torque", "torque_percent", "dial", "pressure_drop", "head_loss",
    "upstream_pressure", "downstream_pressure", "manometer", "reynolds", "tank_level", "void_fraction",
    "velocity_ratio", "solids_loss", "total_loss", "pressure_gradient", "wall_stress", "nominal_rate",
})  # fmt: skip

# What is measured as a rule, and may be stated once where it does not vary.
STAND_INS = ("flow_rate", "velocity", "mass_flow", "volume", "mass", "fill_time", "air_flow", "solids_flow", "gas_flow")

# The facts of the fluid, which end with the sample. The others are the rig's, and hold down the sheet.
OF_THE_SAMPLE = frozenset({
    "sample", "temperature", "density", "concentration", "weight_concentration", "flow_index", "consistency",
    "yield_stress", "viscosity", "regime", "particle_diameter",
})  # fmt: skip

# Columns that are still themselves with a name beside them: "Shear stress, Mud A".
QUALIFIABLE = ("shear_rate", "shear_stress", "viscosity", "dial", "torque", "flow_rate", "air_flow", "pressure_drop")

# Words that change nothing, words that mark an absolute pressure, and words that make a column something else.
NEUTRAL = frozenset({
    "mean", "average", "avg", "ave", "smp", "measured", "actual", "apparent", "reading", "value", "gauge", "gage",
    "the", "of", "mittlere", "mittlerer", "gemessen", "mesuree",
})  # fmt: skip
ABSOLUTE = frozenset({"abs", "absolute", "absolut", "absolue", "절대", "絶対"})
OTHERWISE = (
    r"std|stdev|sd|se|dev|deviation|err|error|uncertainty|accuracy|var|cv|fit|fitted|model|calc|calculated|predicted|"
    r"pred|theory|theoretical|residual|log|ln|lg|log10|sqrt|min|max|set|setpoint|target|cmd|limit|ratio|coefficient|"
    r"constant|normal|yield|complex|oscillation|oscillatory|amplitude|plastic|kinematic|relative|reduced|specific|"
    r"intrinsic|extensional|elongational|zero|infinite|wall|gradient|per|unit|units|range|tolerance|difference|at|"
    r"bingham|casson|herschel|hb|power|law|carreau|cross|newtonian|heating|cooling|sampling|sample rate|feed|gel|"
    r"air|gas|mass|solids|flow|fehler|soll|abweichung|erreur|표준편차|오차|標準偏差|誤差"
)
