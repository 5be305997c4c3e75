"""The trade's words for each field, parted by commas. Case, accents, spaces and punctuation do not count.

Each field has a line for English, German, French, Spanish, Portuguese, Italian, Dutch, Russian and Chinese, as far as
they add a word.
"""

import re


def any_of(*lists: str) -> str:
    """Return a pattern for any word of these lists, the longest first."""
    names = sorted((name.strip() for text in lists for name in text.split(",")), key=len, reverse=True)
    return f"(?:{'|'.join(map(re.escape, names))})"


MANUFACTURER = """maker, make, brand, vendor, mfr, mfg, manufacturer name,
    hersteller, marke, fabrikat, fabricant, marque, constructeur, fabricante, marca, costruttore, produttore,
    fabrikant, merk, производитель, изготовитель, 厂家, 制造商, 生产厂家, 品牌"""
FAMILY = "series, product line, product family, baureihe, serie, gamme, famille, familia, linha, famiglia, серия, 系列"
MODEL = """pump, pumps, models, name, model name, model no, model number, model id, pump id, curve id,
    pump name, designation,
    modell, pumpe, pumpenmodell, bezeichnung, modele, pompe, modelo, bomba, modello, pompa, pomp, pompmodel,
    модель, насос, марка, наименование, 型号, 泵型号, 水泵型号"""
TYPE = "kind, typ, pumpentyp, tipo, pomptype, тип, 类型"
STAGES = """stage count, stage, number of stages, no of stages, n stages, num stages, stufen, stufenzahl,
    etages, nombre d'etages, etapas, numero de etapas, estagios, numero de estagios, stadi, numero di stadi,
    trappen, waaiers, ступени, ступеней, число ступеней, количество ступеней, 级数"""
DIAMETER = """d, d2, dia, diam, ø, diameters, impeller, impellers, impeller dia, impeller diam, impeller diameter,
    impeller size, impeller ø, imp dia, impeller trim, trim, trims, trim diameter,
    durchmesser, laufrad, laufraddurchmesser, diametre, roue, diametre roue,
    diametro, impulsor, rodete, diametro impulsor, diametro rodete, rotor, diametro rotor, girante, diametro girante,
    waaier, waaierdiameter, диаметр, диаметр колеса, диаметр рабочего колеса, 直径, 叶轮直径, 叶轮外径"""
SPEED = """n, speeds, revolutions, rotational speed, rotation speed, shaft speed, test speed, pump speed,
    rotative speed, nom rotative speed,
    drehzahl, nenndrehzahl, vitesse, vitesse rotation, velocidad, velocidad giro, velocidad rotacion,
    revoluciones, rotacao, velocidade,
    velocita, giri, numero giri, toerental, частота вращения, скорость вращения, обороты, 转速"""
FLOW = """q, qv, rate, vdot, v flow, flows, flowrate, flowrates, capacity, discharge, volume flow,
    volumetric flow, vol flow,
    förderstrom, foerderstrom, fördermenge, foerdermenge, volumenstrom, durchfluss, debit, debit volumique,
    caudal, gasto, flujo, capacidad, vazao, fluxo, portata, debiet, capaciteit, volumestroom,
    подача, расход, производительность, 流量, 排量"""
HEAD = """h, hm, heads, tdh, dynamic head, differential head, delivery head, manometric head,
    förderhöhe, foerderhoehe, gesamtförderhöhe,
    hmt, hauteur, hauteur manometrique, altura, altura manometrica, altura dinamica, amt,
    carga, carga dinamica, cabeza, cdt, prevalenza, opvoerhoogte, напор, н, 扬程, 总扬程"""
PRESSURE = """dp, δp, delta p, differential pressure, pressure rise, pressure difference, pressure gain,
    druck, differenzdruck, druckdifferenz, förderdruck, druckerhöhung, pression, presion, pressao, pressione, druk,
    давление, перепад давления, 压力, 压差"""
EFFICIENCY = """η, ηp, eta, ef, eff, effy, effic, efficiencies, wirkungsgrad, pumpenwirkungsgrad, rendement, efficacite,
    rendimiento, eficiencia, rendimento, efficienza, efficientie, кпд, 效率, 泵效率"""
POWER = """p, p2, pp, p shaft, pwr, bhp, kw, hp, bkw, shaft power, brake power, absorbed power, power absorbed,
    brake horsepower, horsepower, pump input power,
    leistung, wellenleistung, leistungsbedarf, puissance, puissance absorbee, puissance arbre,
    potencia, potencia absorbida, potencia eje, potencia eixo, potenza, potenza assorbita, potenza asse,
    vermogen, asvermogen, мощность, мощность на валу, 功率, 轴功率"""
# "Power input" is left out: many makers mean the shaft's by it.
INPUT_POWER = """p1, p1 power, power p1, input power p1, electrical power, electric power, electrical input,
    electrical input power, electrical power input, motor input, motor input power, wire power,
    elektrische leistung, puissance electrique, potencia electrica, potencia eletrica, potenza elettrica,
    elektrisch vermogen, электрическая мощность, 输入功率"""
MOTOR_POWER = """motor rating, motor size, motor output, motorleistung, puissance moteur, potencia motor,
    potenza motore, motorvermogen, мощность двигателя, 电机功率, 配套功率, 配用功率"""
NPSHR = """npsh, npsh3, npsh req, npsh reqd, net positive suction head, npsh erf, npsh erforderlich, haltedruckhöhe,
    npsh requis, npsh requerido, anpa requerida, npsh richiesto, npsh vereist, benodigde npsh,
    кавитационный запас, допускаемый кавитационный запас, кавзапас, 汽蚀余量, 必需汽蚀余量, 必须汽蚀余量"""
MIN_DIAMETER = "minimum diameter, min dia, d min, min impeller diameter, min impeller dia, minimum impeller diameter"

# On a drawing: the captions of a title block, and the words that say what a chart is.
PRODUCT = (
    "type, product, product name, prod, pump type, code, produkt, produit, producto, produto, prodotto, codigo, codice"
)
SIZE = "size, pump size, baugröße, größe, taille, tamaño, tamanho, grandezza, grootte, типоразмер"
REFERENCE = """curve no, curve number, drawing, drawing no, dwg, pattern, form, item, ref, order no, date, sheet, page,
    kennlinie nr, zeichnung, courbe no, curva no, curva numero, plano, desenho, disegno, fecha, data, datum"""
IMPELLER = "impeller, trim, laufrad, roue, impulsor, rodete, rotor, girante, waaier, колес, 叶轮"
ONE_STAGE = "stage, stg, st, stufe, étage, etage, etapa, estágio, estagio, stadio, trap, ступень, 级"
SOME_STAGES = "stages, stgs, stufen, stufig, étages, etages, etapas, estágios, estagios, stadi, trappen, ступеней"
VISCOSITY = "viscosity, viskosität, viscosité, viscosidad, viscosidade, viscosità"
DENSITY = "density, ρ, dichte, densité, densidad, densidade, densità"
NO_NAME = """pump, pumps, curve, curves, chart, series, serie, série, model, models, modelo, performance, data, type,
    pumpe, pumpen, kennlinie, kennlinien, baureihe, pompe, pompes, courbes, bomba, bombas, curva, curvas, pompa"""
THOUSANDS = "thousand, thousands, tausend, milliers, miles, millares, milhares, migliaia"
HUNDREDS = "hundred, hundreds, hundert, centaines, cientos, centenas, centinaia"
ELSEWHERE = "see, refer, siehe, voir, ver, véase, veja, consulte, vedi, zie, also available"
IN_A_GROUP = "in parallel, in series, parallelbetrieb, en parallèle, en paralelo, em paralelo, in parallelo"
EXAMPLE = """how to read, how to use, reading the curve, identification of, example, sample curve,
    beispiel, exemple, ejemplo, cómo leer, exemplo, como ler, esempio, voorbeeld, пример"""

# Words that a header may have besides, and that change nothing.
_FILLER = """pump total rate rated nominal of the value values required in curve data points vector list array
    demandada pumpe pompe bomba pompa pomp насоса de del da do di du della la l a al no totale van"""
FILLER = set(_FILLER.split())
HARMLESS = {"gauge", "g", "water", "shaft", "brake", "absorbed", "us", "measured"}
# With one of these in it a header means something else, however near it is spelt: NPSHa, motor power, system head.
OTHER = (
    "npsha|avail|disp(?!l)|motor|moteur|input|elec|elek|elet|overall|hydr|hidr|idraul|static|estatic|system|sistem|"
    "anlage|max|min|bep|wire|p1|двигат|электр|систем|макс|电机|输入|配套|配用|最大|最小"
)
# And with one of these words, it is no curve of the pump either.
NO_CURVE = (
    "opt|duty|design|operating|suction|discharge|inlet|outlet|loss|losses|friction|velocity|leak|leakage|error|tol|"
    "tolerance|fit|fitted|calc|coef|coeff|coefficient|current|voltage|torque|temp|temperature|time|shut|shutoff|limit|"
    "pr|press|pressure|upper|lower|std|ratio|specific|slope|index|id"
)
