"""OpenDSS's commands, options and properties, in its order.

The order matters: an abbreviation means the first name that it fits, and a value with no name goes
to the property after the last. The list of a class that is no branch ends at what is of use here.
"""

from functools import cache

_NAMES = {
    "command": (
        "new edit more m ~ select save show solve enable disable plot reset compile set dump open "
        "close // redirect help quit ? next panel sample clear about calcvoltagebases setkvbase "
        "buildy get init export fileedit voltages currents powers seqvoltages seqcurrents "
        "seqpowers losses phaselosses cktlosses allocateloads formedit totals capacity classes "
        "userclasses zsc zsc10 zscrefresh ysc puvoltages varvalues varnames buscoords makebuslist "
        "makeposseq reduce interpolate alignfile top rotate vdiff summary distribute di_plot "
        "comparecases yearlycurves cd visualize closedi doscmd estimate reconductor _initsnap "
        "_solvenocontrol _samplecontrols _docontrolactions _showcontrolqueue _solvedirect "
        "_solvepflow addbusmarker uuids setloadandgenkv cvrtloadshapes nodediff rephase setbusxy "
        "updatestorage obfuscate latlongcoords batchedit pstcalc variable reprocessbuses "
        "clearbusmarkers relcalc var cleanup finishtimestep nodelist connect disconnect remove "
        "calcincmatrix calcincmatrix_o refine_buslevels calclaplacian exportoverloads "
        "exportvviolations zsc012 allpceatbus allpdeatbus totalpowers giscoords clearall comhelp "
        "newactor wait solveall abort clone"
    ),
    "option": (
        "type element hour sec year frequency stepsize mode random number time class object "
        "circuit editor tolerance maxiterations h loadmodel loadmult normvminpu normvmaxpu "
        "emergvminpu emergvmaxpu %mean %stddev ldcurve %growth genkw genpf capkvar addtype "
        "allowduplicates zonelock ueweight lossweight ueregs lossregs voltagebases algorithm "
        "trapezoidal autobuslist controlmode tracecontrol genmult defaultdaily defaultyearly "
        "allocationfactors cktmodel pricesignal pricecurve terminal basefrequency harmonics "
        "maxcontroliter bus datapath keeplist reduceoption demandinterval %normal diverbose "
        "casename markercode nodewidth log recorder overloadreport voltexceptionreport cfactors "
        "showexport numallociterations defaultbasefrequency longlinecorrection"
    ),
    "line": (
        "bus1 bus2 linecode length phases r1 x1 r0 x0 c1 c0 rmatrix xmatrix cmatrix switch rg xg "
        "rho geometry units spacing wires earthmodel cncables tscables b1 b0 seasons ratings "
        "linetype normamps emergamps faultrate pctperm repair basefreq enabled like"
    ),
    "linecode": (
        "nphases r1 x1 r0 x0 c1 c0 units rmatrix xmatrix cmatrix basefreq normamps emergamps "
        "faultrate pctperm repair kron rg xg rho neutral b1 b0 seasons ratings linetype like"
    ),
    "transformer": (
        "phases windings wdg bus conn kv kva tap %r rneut xneut buses conns kvs kvas taps xhl xht "
        "xlt xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub "
        "maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xfmrcode xrconst x12 x13 x23 "
        "leadlag wdgcurrents core rdcohms seasons ratings normamps emergamps faultrate pctperm "
        "repair basefreq enabled like"
    ),
    "autotrans": (
        "phases windings wdg bus conn kv kva tap %r rdcohms core buses conns kvs kvas taps xhx "
        "xht xxt xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva sub "
        "maxtap mintap numtaps subname %imag ppm_antifloat %rs bank xrconst leadlag wdgcurrents "
        "normamps emergamps faultrate pctperm repair basefreq enabled like"
    ),
    "xfmrcode": (
        "phases windings wdg conn kv kva tap %r rneut xneut conns kvs kvas taps xhl xht xlt "
        "xscarray thermal n m flrise hsrise %loadloss %noloadloss normhkva emerghkva maxtap "
        "mintap numtaps %imag ppm_antifloat %rs x12 x13 x23 rdcohms seasons ratings like"
    ),
    "vsource": (
        "bus1 basekv pu angle frequency phases mvasc3 mvasc1 x1r1 x0r0 isc3 isc1 r1 x1 r0 x0 "
        "scantype sequence bus2 z1 z0 z2 puz1 puz0 puz2 basemva yearly daily duty model puzideal "
        "spectrum basefreq enabled like"
    ),
    "reactor": (
        "bus1 bus2 phases kvar kv conn rmatrix xmatrix parallel r x rp z1 z2 z0 z rcurve lcurve "
        "lmh normamps emergamps faultrate pctperm repair basefreq enabled like"
    ),
    "capacitor": (
        "bus1 bus2 phases kvar kv conn cmatrix cuf r xl harm numsteps states normamps emergamps "
        "faultrate pctperm repair basefreq enabled like"
    ),
    "fault": (
        "bus1 bus2 phases r %stddev gmatrix ontime temporary minamps normamps emergamps faultrate "
        "pctperm repair basefreq enabled like"
    ),
    "swtcontrol": (
        "switchedobj switchedterm action lock delay normal state reset basefreq enabled like"
    ),
    "recloser": (
        "monitoredobj monitoredterm switchedobj switchedterm numfast phasefast phasedelayed "
        "groundfast grounddelayed phasetrip groundtrip phaseinst groundinst reset shots "
        "recloseintervals delay action tdphfast tdgrfast tdphdelayed tdgrdelayed normal state "
        "basefreq enabled like"
    ),
    "relay": (
        "monitoredobj monitoredterm switchedobj switchedterm type phasecurve groundcurve "
        "phasetrip groundtrip tdphase tdground phaseinst groundinst reset shots recloseintervals "
        "delay overvoltcurve undervoltcurve kvbase 47%pickup 46baseamps 46%pickup 46isqt variable "
        "overtrip undertrip breakertime action z1mag z1ang z0mag z0ang mphase mground eventlog "
        "debugtrace distreverse normal state doc_tiltanglelow doc_tiltanglehigh "
        "doc_tripsettinglow doc_tripsettinghigh doc_tripsettingmag doc_delayinner "
        "doc_phasecurveinner doc_phasetripinner doc_tdphaseinner doc_p1blocking basefreq enabled "
        "like"
    ),
    "fuse": (
        "monitoredobj monitoredterm switchedobj switchedterm fusecurve ratedcurrent delay action "
        "normal state basefreq enabled like"
    ),
    "upfc": (
        "bus1 bus2 refkv pf frequency phases xs tol1 mode vpqmax losscurve vhlimit vllimit climit "
        "refkv2 kvarlimit element spectrum basefreq enabled like"
    ),
    "gicline": (
        "bus1 bus2 volts angle frequency phases r x c en ee lat1 lon1 lat2 lon2 spectrum basefreq "
        "enabled like"
    ),
    "isource": (
        "bus1 amps angle frequency phases scantype sequence yearly daily duty bus2 spectrum "
        "basefreq enabled like"
    ),
    "gictransformer": (
        "bush busnh busx busnx phases type r1 r2 kvll1 kvll2 mva varcurve %r1 %r2 k normamps "
        "emergamps faultrate pctperm repair basefreq enabled like"
    ),
    "linegeometry": (
        "nconds nphases cond wire x h units normamps emergamps reduce spacing wires cncable "
        "tscable cncables tscables seasons ratings linetype like"
    ),
    "linespacing": ("nconds nphases x h units like"),
}
_SHUNTS = {
    **dict.fromkeys(("load", "generator", "pvsystem", "storage"), "phases bus1 kv"),
    **dict.fromkeys(("vsconverter", "indmach012", "windgen", "generic5"), "phases bus1"),
    "vccs": "bus1 phases",
}


def is_complete(kind: str) -> bool:
    """Whether all the properties of this class are listed."""
    return kind in _NAMES


@cache
def names(kind: str) -> list[str]:
    return (_NAMES.get(kind) or f"{_SHUNTS.get(kind, '')} - enabled like").split()


@cache
def _places(kind: str) -> dict[str, int]:
    listed = list(enumerate(names(kind)))
    short = {name[:end]: place for place, name in listed[::-1] for end in range(1, len(name))}
    return short | {name: place for place, name in listed}


def place_of(kind: str, word: str) -> int | None:
    """Where a name, perhaps abbreviated, stands among `names(kind)`."""
    return _places(kind).get(word)


def spelt_out(kind: str, word: str) -> str | None:
    """
    >>> spelt_out("command", "disa"), spelt_out("line", "len"), spelt_out("line", "colour")
    ('disable', 'length', None)
    """
    place = place_of(kind, word)
    return None if place is None else names(kind)[place]
