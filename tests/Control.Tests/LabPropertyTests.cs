using PbnStac.Control.Protocols;
using PbnStac.Models;
using static PbnStac.Control.Tests.Solver;
using static PbnStac.Tests.Reference.Laboratory;

namespace PbnStac.Control.Tests;

/// <summary>Plans of every kind on networks rich in oscillations, followed as they are written by brute force.</summary>
public sealed class LabPropertyTests
{
    // Sampled searches may fall this far short of the best chance.
    private const double Shortfall = 0.04;

    public static TheoryData<PerturbationKind, bool, int> Cases { get; } =
    [
        .. from kind in Enum.GetValues<PerturbationKind>()
           from isSchedule in new[] { false, true }
           from seed in Enumerable.Range(0, Widening * (kind == PerturbationKind.Instant && !isSchedule ? 48 : 12))
           select (kind, isSchedule, seed),
    ];

    [Theory, MemberData(nameof(Cases))]
    public void A_plan_does_what_it_says_and_no_verdict_is_false(PerturbationKind kind, bool isSchedule, int seed)
    {
        var puzzle = new LabPuzzle(seed, kind);
        PlanOptions options = Quick with { Limits = puzzle.Limits, Schedule = isSchedule };
        bool beginsAnywhere = (isSchedule || kind != PerturbationKind.Instant) && seed % 5 == 4;
        if (beginsAnywhere) Judge(puzzle, Assert.Single(Reprogramming.Plan(puzzle.Network, "any", puzzle.To, options, Stop)), source: null);
        else
        {
            foreach (CellType source in puzzle.Lab.Types.Where(type => !puzzle.IsAvoided(type)).OrderBy(type => type.Shows(puzzle.To)).Take(2))
                Judge(puzzle, Assert.Single(Reprogramming.Plan(puzzle.Network, source.Cells.Keys.Last(), puzzle.To, options, Stop)), source);
        }
    }

    [Fact]
    public void One_schedule_serves_sources_that_need_different_genes()
    {
        BooleanNetwork network = Networks.Of("a, a", "b, b", "c, c", "marker, a & b & c");
        var options = Quick with { Schedule = true, Limits = new Limits { MaxFlips = 2, Forbidden = [network.Find("marker")] } };
        Plan[] plans = [.. Reprogramming.Plan(network, from: null, "marker=1", options, Stop)];
        Assert.Equal(8, plans.Length);
        Assert.All(plans, plan => Assert.Equal((true, 2), (plan.IsGuaranteed, plan.Steps.Length)));
        Assert.Single(plans.Select(plan => string.Join(';', plan.Steps.Select(step => Names(network, step)))).Distinct());
    }

    [Fact]
    public void Lasting_holds_come_in_the_order_that_works()
    {
        // The signal kills a cell that the shield has not had time to protect.
        BooleanNetwork network = Networks.Of("drug, 0", "signal, 0", "shield, drug", "dead, dead | signal & !shield", "cured, signal & !dead");
        Limits limits = Allowing(network, "drug", "signal") with { Perturbation = PerturbationKind.Permanent, MaxFlips = 2 };
        Plan plan = Assert.Single(Reprogramming.Plan(network, "dead=0", "cured=1", Quick with { Limits = limits }, Stop));
        Assert.Equal(["drug", "signal"], plan.Steps.Select(step => Names(network, step)));
        Assert.True(plan.IsGuaranteed);
    }

    private static void Judge(LabPuzzle puzzle, Plan plan, CellType? source)
    {
        Assert.All(plan.Steps, step => Assert.Contains(SetOf(puzzle, step), puzzle.Sets()));
        bool isLasting = puzzle.Limits.Perturbation == PerturbationKind.Permanent;
        if (source is not null && !isLasting) JudgeVerdict(puzzle, plan, source);
        if (source is not null && source.Shows(puzzle.To)) Assert.Equal(Verdict.AlreadyThere, plan.Verdict);

        Dictionary<string, double> cells = source?.Cells ?? puzzle.Lab.Uniform(puzzle.Lab.Nothing);
        if (source is null && puzzle.Kind == "instant") cells = CellsOf(puzzle.Lab.Treat(cells, "instant", puzzle.Lab.Nothing, puzzle.Lab.Nothing));
        var (chance, cannotFail) =
            plan.IsSchedule ? Follow(puzzle, cells, [.. plan.Steps.Select(step => SetOf(puzzle, step))]) : Follow(puzzle, source!, plan);
        Assert.False(plan.IsGuaranteed && !cannotFail, "It is called guaranteed, but can fail.");
        if (plan.Caveats.Contains(Caveat.SimulatedMoment) || (plan.Steps.IsEmpty && plan.Success.Estimate > 0 && source is not null)) return;
        Frequencies.AssertNear(chance, plan.Success.Estimate, plan.Success.Runs, "Success");

        // Whatever the kind of plan, it does as well as the best single step, and finds a guaranteed one of the fewest genes.
        (string Set, (double Chance, bool CannotFail) Result)[] singles =
            [.. puzzle.Sets().Select(set => (set, Follow(puzzle, cells, [set], mustBeSafe: false)))];
        if (plan.IsSchedule) Assert.True(chance > singles.Select(single => single.Result.Chance).DefaultIfEmpty()
            .Max() - Shortfall, $"A single step beats {chance}.");
        int[] sizes = [.. singles.Where(single => single.Result.CannotFail).Select(single => single.Set.Count(value => value != '*'))];
        if (puzzle.Kind == "instant" || sizes.Length == 0 || plan.Verdict == Verdict.AlreadyThere) return;
        Assert.Equal((true, sizes.Min()), (plan.IsGuaranteed, Assert.Single(plan.Steps).Flips.Length));
    }

    private static void JudgeVerdict(LabPuzzle puzzle, Plan plan, CellType source)
    {
        double best = puzzle.BestChances(puzzle.Limits.MaxSteps)[source];
        Assert.False(plan.Verdict == Verdict.ProvedImpossible && best > 0, $"Proved impossible, but the chance is {best}.");
        if (plan.LowerBound > 0) Assert.Equal(0, puzzle.BestChances(plan.LowerBound.Value - 1)[source]);

        // A flip waits only in a small oscillation, and a protocol has one step for each cell type however many steps are left.
        bool seesEverything = puzzle.Kind != "instant" || puzzle.Lab.Types.All(type => type.Cells.Count <= 32);
        if (plan.IsSchedule || !seesEverything || plan.Caveats.Length > 0
            || (puzzle.Limits.MaxSteps is 2 or 3 && plan.Verdict == Verdict.Found)) return;
        Assert.True(plan.Success.High > best - Shortfall, $"A chance of {plan.Success.Estimate}, where {best} is possible.");
    }

    private static string SetOf(LabPuzzle puzzle, ProtocolStep step) =>
        string.Concat(puzzle.Lab.Nothing.Select((_, gene) =>
            step.Flips.FirstOrDefault(flip => flip.Gene.Index == gene) is { } flip ? flip.On ? '1' : '0' : '*'));

    private static (double Chance, bool CannotFail) Follow(LabPuzzle puzzle, Dictionary<string, double> cells, string[] schedule, bool mustBeSafe =
        true)
    {
        string held = puzzle.Lab.Nothing;
        Dictionary<CellType, double> ends = puzzle.Lab.Treat(cells, "instant", held, held);
        foreach (string set in schedule)
        {
            ends = puzzle.Lab.Treat(cells, puzzle.Kind, set, held);
            if (mustBeSafe) Assert.DoesNotContain(ends.Keys, puzzle.IsAvoided);
            else if (ends.Keys.Any(puzzle.IsAvoided)) return (0, false);
            cells = CellsOf(ends);
            if (puzzle.Kind == "permanent") held = With(held, set);
        }
        bool Arrives(CellType end) => end.Shows(puzzle.To) && !puzzle.IsAvoided(end);
        return (ends.Where(end => Arrives(end.Key)).Sum(end => end.Value), ends.Keys.All(Arrives));
    }

    private static (double Chance, bool CannotFail) Follow(LabPuzzle puzzle, CellType source, Plan plan)
    {
        if (plan.Steps.IsEmpty) return source.Shows(puzzle.To) ? (1, true) : (0, false);
        Dictionary<(CellType Type, int Step), double> now = new() { [(source, 0)] = 1 };
        double chance = 0;
        bool cannotFail = true;
        var known = new Dictionary<(CellType, int), Dictionary<CellType, double>>();
        for (int made = 0; made < puzzle.Limits.MaxSteps && now.Count > 0; made++)
        {
            Dictionary<(CellType, int), double> next = [];
            foreach (var (place, mass) in now)
            {
                ProtocolStep step = plan.Steps[place.Step];
                if (!known.TryGetValue(place, out var ends)) known[place] = ends = Do(puzzle, place.Type, step);
                foreach (var (end, share) in ends)
                {
                    StepOutcome? read = Read(puzzle, step, end);
                    if (read?.NextStep is int following) next[(end, following)] = next.GetValueOrDefault((end, following)) + mass * share;
                    else if (end.Shows(puzzle.To)) chance += mass * share;
                    else cannotFail = false;
                    Assert.False(read is { IsTarget: true } && !end.Shows(puzzle.To) && share > 0.01, "A failure reads as done.");
                }
            }
            now = next;
        }
        return (chance, cannotFail && now.Count == 0);
    }

    private static Dictionary<CellType, double> Do(LabPuzzle puzzle, CellType type, ProtocolStep step)
    {
        GeneId[] awaited = [.. step.Awaited()];
        Assert.False(awaited.Length > 0 && puzzle.Kind != "instant", "A hold waits for a phase.");
        var cells = type.Cells.Where(cell => awaited.All(gene => cell.Key[gene.Index] == '1' == step.State[gene])).ToDictionary();
        double total = cells.Values.Sum();
        var ends = puzzle.Lab.Treat(cells.ToDictionary(cell => cell.Key, cell => cell.Value / total), puzzle.Kind, SetOf(puzzle, step),
            puzzle.Lab.Nothing);
        Assert.DoesNotContain(ends.Keys, puzzle.IsAvoided);
        return ends;
    }

    /// <summary>The row that a lab takes the cell for: by one look at the genes to measure, and by more only where the step asks for that.</summary>
    private static StepOutcome? Read(LabPuzzle puzzle, ProtocolStep step, CellType end)
    {
        bool MayShow(StepOutcome row, GeneId gene) => row.State[gene] is not bool value || end.Pattern[gene.Index] != (value ? '0' : '1');
        StepOutcome[] rows = [.. step.Outcomes.Where(row => step.Measure.All(gene => MayShow(row, gene)))];
        bool isListed = step.Outcomes.Any(row => PlainKernel.Matches(row.State.ToString(), end.Pattern));
        if (rows.DistinctBy(row => (row.IsTarget, row.NextStep)).Count() <= 1) return isListed ? rows.FirstOrDefault() : null;
        if (!isListed) return null;

        Assert.NotEmpty(step.Watch);
        int[] telling = [.. step.Measure.Union(step.Watch).Select(gene => gene.Index)];
        rows = Array.FindAll(rows, row => Array.TrueForAll(telling, gene => row.State.ToString()[gene] == end.Pattern[gene]));
        return rows.Length == 1 ? rows[0] : rows.First(row => row.AttractorId == IdOf(puzzle, end) || row.IsTarget);
    }

    private static string IdOf(LabPuzzle puzzle, CellType type) =>
        AttractorFinder.Find(puzzle.Network, new AttractorOptions { Starts = 0, Threads = 1 }, Stop).Attractors
            .Single(listed => listed.Attractor.Contains(NetworkState.Parse(type.Cells.Keys.First()))).Id;
}
