"""The headings of the order book's columns, in lower case and without spaces or accents."""

from dataclasses import replace

from jsmh.formats.tables.shops import vocabulary as routing
from jsmh.formats.tables.shops.headings import Column

ORDER = replace(routing.ORDER, name="order", synonyms=f"job {routing.ORDER.synonyms}")
ORDERS = (ORDER, routing.PRODUCT, routing.QUANTITY)
ORDERS_BY_PRODUCT = (ORDER, replace(routing.PRODUCT, required=True), routing.QUANTITY)
DUE = Column(
    "due",
    "duedate deadline dueby dueon dueat datedue duedatetime liefertermin termin 交期 交货期",
    vague="duetime deliverydate delivery requireddate requiredby needby needbydate neededby "
    "needdate daterequired promisedate promiseddate promised shipdate shipby",
    required=False,
    rare="finishby targetdate requesteddate endtermin faellig fallig falligkeit lieferdatum "
    "echeance delai datelivraison fechaentrega entrega dataentrega scadenza consegna "
    "dataconsegna срок 納期 截止日期 交货日期",
)
DUE_TIME = Column("duetime", "", required=False)
RELEASE = replace(
    routing.RELEASE,
    vague=f"{routing.RELEASE.vague} materialavailable materialready materialdate availabledate "
    "readydate earlieststartdate earliest notbefore startafter arrivaldate releasedon",
)
WEIGHT = Column("weight", "tardinessweight priorityweight gewichtung 权重", required=False)
PRIORITY = Column(
    "priority",
    "prio urgency prioritat prioritaet priorite prioridad prioridade priorita приоритет 优先级",
    required=False,
)
FAMILY = Column("family", "setupfamily productfamily setupgroup rustfamilie", required=False)
LABEL = Column("steplabel", "", required=False)

RESOURCE = Column(
    "resource",
    f"machine {routing.MACHINE.synonyms} machinevehicle machineorvehicle appliesto",
    vague=f"{routing.MACHINE.vague} vehicle vehicles agv asset",
    required=False,
    rare=routing.MACHINE.rare,
)
FROM = Column(
    "from",
    "start starts begin begins fromdate startdate datefrom downfrom closedfrom shiftstart firstday "
    "von beginn anfang debut desde inicio inizio начало 开始 开始日期",
    vague="starttime fromtime timefrom 开始时间",
)
TO = Column(
    "to",
    "end ends until till finish todate enddate dateto downuntil downto closeduntil shiftend "
    "lastday bis ende fin hasta fim fine конец 结束 结束日期",
    vague="endtime totime timeto finishtime 结束时间",
)
FROM_TIME = Column("fromtime", FROM.vague, required=False)
TO_TIME = Column("totime", TO.vague, required=False)
DATE = Column("date", "dates datum fecha data дата 日期", vague="day tag", required=False)
# A heading's last word may be taken for its unit, which leaves "working" of "Working days".
DAYS = Column(
    "days",
    "day weekday weekdays workdays dayofweek daysofweek daysoftheweek tage tag wochentag "
    "wochentage jours jour dias dia giorni дни 星期 工作日",
    vague="working work week",
    required=False,
)
SHIFT = Column("shift", "shifts schicht turno equipe 班次", required=False)
REASON = Column("reason", "cause why holiday occasion event type grund 原因", required=False)

_PRODUCTS = ("product", "part", "item", "article", "job", "order", "family")
FROM_PRODUCT = Column(
    "from",
    " ".join(f"from{word} {word}from previous{word}" for word in _PRODUCTS),
    vague="previous predecessor von vonprodukt vonartikel",
)
TO_PRODUCT = Column(
    "to",
    " ".join(f"to{word} {word}to next{word}" for word in _PRODUCTS),
    vague="next successor nach nachprodukt nachartikel",
)
SETUP_TIME = Column(
    "time", f"setup duration {routing.SETUP.synonyms}", vague=f"{routing.TIME.vague} zeit dauer"
)
SETUPS = (FROM_PRODUCT, TO_PRODUCT, SETUP_TIME, RESOURCE)

STEPS_DONE = Column(
    "stepsdone",
    "stepsfinished stepscompleted stepscomplete completedsteps finishedsteps donesteps opsdone "
    "operationsdone operationscompleted completedoperations",
    vague="done",
    required=False,
)
LAST_STEP = Column(
    "laststepfinished",
    " ".join(
        f"last{step} last{step}{done} last{done}{step}"
        for step in ("step", "op", "operation")
        for done in ("finished", "done", "completed", "complete")
    ),
    required=False,
)
WHERE = Column(
    "where",
    "whereitis whereisit wherenow at nowat location currentlocation place position ort standort",
    vague="machine currentmachine workcentre workcenter",
    required=False,
)
LEFT = Column(
    "timeleft",
    "left timeremaining remainingtime remaining timetogo minutesleft hoursleft restzeit 剩余时间",
    required=False,
)
FREE = Column("freefrom", "free", required=False)
SET_UP_FOR = Column("setupfor", "family", required=False)
