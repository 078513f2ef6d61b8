"""The headings of a routing's columns, in lower case and without spaces or accents."""

from jsmh.formats.tables.cells.sheet import Row, text_of
from jsmh.formats.tables.shops.headings import Column
from jsmh.formats.tables.shops.wording import split_heading

ORDER = Column(
    "job",
    "jobs order workorder productionorder shoporder joborder auftrag 工件 作业 订单 工单",
    vague="wo",
    rare="orders worksorder prodorder manufacturingorder salesorder customerorder mo so po "
    "fertigungsauftrag auftrags fa of ordre ordrefabrication commande orden ordem pedido trabajo "
    "ordentrabajo ordine commessa lavoro zlecenie заказ работа 生产订单 任务 ジョブ オーダー",
)
PRODUCT = Column(
    "product",
    "part item 零件 产品",
    required=False,
    rare="products parts article artikel material sku component workpiece teil teile bauteil "
    "werkstuck produkt produit piece producto pieza articulo produto peca prodotto articolo pezzo "
    "wyrob деталь изделие 物料 製品 部品 品番",
)
LOT = Column("lot", "batch", required=False, rare="sublot los charge lote lotto партия 批次")
JOB = Column(
    "job",
    ORDER.synonyms,
    vague="part product item lot batch wo 零件 产品",
    rare=f"{ORDER.rare} {PRODUCT.rare} {LOT.rare} routing route arbeitsplan project",
)
MACHINE = Column(
    "machine",
    "machines workcentre workcenter workstation resource maschine arbeitsplatz "
    "机器 设备 机床 工作中心",
    vague="station equipment wc 工位",
    rare="mach mc mch resources workcentres workcenters workctr workstations stations workplace "
    "eligiblemachines alternativemachines availablemachines possiblemachines candidatemachines "
    "usablemachines compatiblemachines capablemachines feasiblemachines optionalmachines "
    "allowedmachines machineoptions machinelist assignedmachine requiredmachine maschinen anlage "
    "ressource poste postecharge postetravail maquina maquinas recurso centrotrabajo macchina "
    "risorsa maszyna stanowisko makine stroj станок оборудование машина 加工设备 加工机器 可选机器 "
    "可选设备 機器 設備 機械",
)
TIME = Column(
    "time",
    "times duration processingtime processtime proctime runtime operationtime optime cycletime "
    "machiningtime machinetime zeit dauer 时间 工时 加工时间",
    vague="minutes mins min hours hrs seconds processing",
    rare="dur pt ptime durations processingtimes processingduration operationduration worktime "
    "standardtime stdtime run runhours runhrs cycle productiontime tasktime taskduration "
    "bearbeitungszeit laufzeit vorgabezeit temps duree tempsoperatoire tiempo duracion "
    "tiempoproceso tempo durata duracao czas tijd sure время длительность 時間 加工時間 作業時間",
)
RUN_TIME = Column("runtime", "run runhours runhrs laufzeit", required=False)
"""Those headings of the time that often stand for a time per piece."""
CYCLE_TIME = Column("cycletime", "cycle standardtime stdtime", required=False)
TOTAL = Column(
    "totaltime",
    "totalduration totalprocessingtime totalruntime totaloperationtime totalhours "
    "totalminutes timetotal batchtime lottime gesamtzeit gesamtdauer auftragszeit tempstotal "
    "dureetotale tiempototal tempototale tempototal общеевремя 总工时 总时间 总加工时间",
    vague="total gesamt summe totale 合计",
    required=False,
)
SETUP = Column(
    "setup",
    "setuptime setuphours setuphrs setupduration changeover changeovertime rustzeit ruestzeit "
    "rusten tempsreglage reglage preparacion tiempopreparacion preparacao attrezzaggio "
    "temposetup tiemposetup przezbrojenie наладка времяналадки 准备时间 准备工时 换型时间 段取時間",
    required=False,
)
QUANTITY = Column(
    "quantity",
    "qty orderquantity orderqty menge auftragsmenge stuckzahl stueckzahl quantite qte cantidad "
    "quantidade qtd quantita qta ilosc aantal количество колво 数量 订单数量",
    vague="lotsize batchsize lotqty batchqty batchquantity lotquantity qtyordered quantityordered "
    "plannedqty plannedquantity losgroesse losgrosse 批量",
    required=False,
    rare="pieces pcs units amount count demand anzahl stuck piezas unidades pezzi 件数 "
    "openqty openquantity qtyopen remainingqty remainingquantity qtyrequired requiredqty",
)
SEQUENCE = Column(
    "step",
    "steps sequence seq opseq operationsequence schritt 工序号 步骤",
    required=False,
    rare="opindex opidx oporder operationindex operationorder operationseq opsequence operseq "
    "operationstep stepindex steporder taskindex taskorder tasksequence taskseq processstep "
    "processorder processingorder processsequence processseq routingstep routestep routingseq "
    "routingsequence sequenceorder stageindex jobstep arbeitsschritt arbeitsfolge folge "
    "reihenfolge etape etapa paso secuencia sequencia sequenza krok stap "
    "шаг 工步 工序顺序 顺序 工順",
)
"""Headings that speak of a step's place in its job."""
OPERATION = Column(
    "operation",
    "op position pos vorgang arbeitsgang 工序",
    required=False,
    rare="stage phase task process activity operations ops oper opn opr opno opid joboperation "
    "operationactivity "
    "ag avo afo vrg stufe operacion fase tarea tache operacao operazione operacja operace "
    "operasyon bewerking операция этап 工程 阶段 공정",
)
"""Headings under which a step's number may stand, or just as well its name or its kind."""
RELEASE = Column(
    "release",
    "releasetime releasedate released ready readytime earlieststart freigabe 释放时间 到达时间",
    vague="arrival arrivaltime available availablefrom",
    required=False,
)
DESCRIPTION = Column(
    "description",
    "desc operationdescription opdescription stepdescription shorttext beschreibung bezeichnung "
    "designation descripcion descrizione descricao описание 描述 说明",
    required=False,
)
REMARK = Column("note", "notes comment comments remark remarks bemerkung 备注", required=False)
OTHER_NUMBERS = Column(
    "due",
    "duedate duetime deadline priority prio weight cost price rate operators operator workers "
    "people crew men staff labour labor shift day week month year line cell area zone department "
    "dept tool tools fixture alternative alt option choice variant version revision rev level "
    "group type family class status start end finish starttime endtime energy power capacity "
    "scrap yield wait queue move predecessor successor transport travel size value profit penalty "
    "customer index unnamed dj wj rj",
    required=False,
)
"""Columns whose numbers are neither steps nor a machine's times, however much they look it."""

INSTANCE = Column("instance", "problem dataset scenario benchmark case", required=False)

COLUMNS = (JOB, MACHINE, TIME, SEQUENCE, OPERATION, RELEASE)

SUMMARY = Column(
    "total",
    "totals grandtotal subtotal sum summe zwischensumme gesamt totale soustotal suma razem итого "
    "всего 合计 总计 小计 合計 小計 average avg",
    required=False,
)
"""What a row or a column is called that sums up the others."""


def is_total_row(row: Row) -> bool:
    """Tell whether a row begins with a word such as "Total"."""
    return split_heading(text_of(row[min(row)]))[0] in SUMMARY.ranks[0]
