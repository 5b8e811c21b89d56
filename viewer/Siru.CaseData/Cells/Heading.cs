using System.Text.RegularExpressions;

namespace Siru.CaseData.Cells;

/// <summary>
/// What a column's name says, in the languages that case counts are most often published in. Names only break ties that the
/// table's shape leaves, so a name that says nothing leads to a question and never to a wrong answer.
/// </summary>
internal sealed class Heading(string name)
{
    private static readonly Regex CamelHump = new(@"(?<=\p{Ll})(?=\p{Lu})|(?<=\p{L})(?=[0-9])");

    private static readonly Regex Dates = Words(
        "date dates data dato dag day dia jour giorno tag fecha* *datum* tarih tanggal дата ημερομηνια *日期* *日付* *年月日* 날짜");

    private static readonly Regex Times = Words(
        "t time* year* month* week* day* hour* minute* second* step zeit* jahr woche temps annee anno ano tiempo "
        + "tempo generation");

    private static readonly Regex Revisions = Words("update* modified export* download* created publish* stand datenstand");

    private static readonly Regex Cases = Words(
        "case cases *confirm* conf casi casos cas *falle *faelle fall *fallzahl* infect* infekt* infiz* contagi* *gevallen "
        + "besmet* bestatigt* tilfeller przypad* zakaz* vaka* kasus случа* заражен* κρουσματα *确诊* *確診* *感染* *陽性* *확진*");

    private static readonly Regex Positives = Words("positi* reported pos");

    private static readonly Regex Outcomes = Words(
        "*death* dead died deceased fatal* mort* deces deced* *todes* tote *verstorben* fallec* muert* defunc* obito* overled* "
        + "zgon* смерт* умер* θανατ* *死亡* *사망* recover* cured discharged guari* gueri* genes* recuper* выздоров* *治愈* activ* "
        + "aktiv* actif* attual* current* test* tampon* hosp* ospedal* ricover* icu intensiv* vaccin* suspect* "
        + "probable negativ*");

    private static readonly Regex Derived = Words(
        "rate ratio per percent* pct incid* inzid* avg average mean smooth* rolling weekly biweekly 7 14 100 100000 million "
        + "change growth variazione");

    private static readonly Regex RunningSums = Words("cum cumul* *kumul* acumul* accumul* *累计* *累計* *累積* *누적*");

    private static readonly Regex Totals = Words("tot total* totaal* totaux *gesamt* summe sum toplam всего συνολο *合计* *合計*");

    private static readonly Regex Increments = Words(
        "new daily neu* nuov* nuev* nouveau* novos nieuw* nye nowe yeni diari* giornalier* quotidien* taglich* increase "
        + "increment* новы* νεα *新增* *新規* *신규*");

    private static readonly Regex Fillers = Words(
        "n num number count counts value of the anzahl zahl aantal nb nombre numero de di covid 19");

    private static readonly Regex Versions = Words(
        "source quelle fuente fonte provider dataset version vintage scenario model method unit units measure metric "
        + "indicator variable");

    private static readonly Regex Identifiers = Words(
        "id uid sno no nr index code* codice cod fips zip iso age agegroup alter* eta edad");

    private static readonly Regex Replicates = Words(
        "rep reps replica* repeat* repetition trial run sample specimen well plate flask tube batch experiment subject "
        + "patient animal mouse note notes comment* remark*");

    private static readonly Regex Attributes = Words("lat latitude lon long lng longitude unnamed");

    private static readonly Regex Populations = Words("pop population popolazione poblacion populacao einwohner* bevolkerung");

    private static readonly Regex Wholes = new(
        "^((grand )?tota(l|le|al|ux)|all( ages| regions| countries)?|both( sexes)?|overall|sum|summe|(ins)?gesamt|alle|tous|todos"
        + "|tutti|world(wide)?|global|national|nationwide|всего|итого|合计|合計|全国)$");

    // From the widest kind of place to the narrowest.
    private static readonly Regex[] Places =
    [
        Words("continent* kontinent who"),
        Words("country countries nation land staat stato pays pais paese location entity kraj страна χωρα *国家*"),
        Words("state provin* region* bundesland canton kanton prefecture estado comunidad* ccaa area territory регион *省*"),
        Words("county district city municip* *kreis gemeente* comune departement dep admin"),
    ];

    private readonly string _words = Names.Fold(CamelHump.Replace(name, " "));

    public bool IsDate => Dates.IsMatch(_words);

    public bool IsTime => Times.IsMatch(_words) && WordCount <= 3 && !NamesCounts;

    /// <summary>Whether it tells when a row was written, rather than which day it is about.</summary>
    public bool IsRevision => Revisions.IsMatch(_words);

    public bool IsCases => Cases.IsMatch(_words);

    public bool IsPositives => Positives.IsMatch(_words);

    /// <summary>Deaths, recoveries, tests and the like: counts, but not of cases.</summary>
    public bool IsOutcome => Outcomes.IsMatch(_words);

    public bool IsDerived => Derived.IsMatch(_words) || name.Contains('%');

    public bool IsRunningSum => RunningSums.IsMatch(_words);

    public bool IsTotal => Totals.IsMatch(_words);

    public bool IsIncrement => Increments.IsMatch(_words);

    public bool NamesCounts => IsCases || IsPositives || IsOutcome || IsRunningSum || IsIncrement;

    public bool IsIdentifier => Identifiers.IsMatch(_words) && !NamesCounts;

    /// <summary>Whether its labels tell repeated measurements of one thing apart, and not the parts of a whole.</summary>
    public bool IsReplicate => Replicates.IsMatch(_words) && PlaceLevel is null;

    public bool IsPopulation => Populations.IsMatch(_words) && !NamesCounts && !IsDerived && WordCount <= 3;

    /// <summary>Whether its numbers describe the row, as a latitude or a year does, and measure nothing.</summary>
    public bool IsAttribute => !NamesCounts && (IsIdentifier || IsTime || IsDate || IsPopulation || Attributes.IsMatch(_words));

    /// <summary>Whether, as a row's label, it stands for all the other rows together.</summary>
    public bool IsWhole => Wholes.IsMatch(_words);

    /// <summary>Whether its labels tell different accounts of the same cases, so that their rows must not be summed.</summary>
    public bool IsVersion => Versions.IsMatch(_words);

    /// <summary>
    /// 0 for continents, 1 for countries, 2 for provinces and 3 for districts; null if it names no kind of place.
    /// </summary>
    public int? PlaceLevel => Array.FindIndex(Places, place => place.IsMatch(_words)) is >= 0 and var level ? level : null;

    /// <summary>How many of its words say nothing about cases, and so may narrow what is counted.</summary>
    public int OtherWords => _words.Split(' ').Count(word =>
        !(Cases.IsMatch(word) || Positives.IsMatch(word) || RunningSums.IsMatch(word) || Totals.IsMatch(word)
            || Increments.IsMatch(word) || Fillers.IsMatch(word)));

    private int WordCount => _words.Count(c => c == ' ') + 1;

    // A star stands for the rest of a word.
    private static Regex Words(string list) =>
        new($"(^| )({list.Replace(' ', '|').Replace("*", @"\S*", StringComparison.Ordinal)})( |$)");
}
