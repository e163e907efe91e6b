using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Dynamics.Solving;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>Checks what PASIP lists: follows a candidate state to an attractor, and proves that where it is small enough.</summary>
/// <remarks>Not thread-safe. Where the candidate is transient, which attractor comes back says nothing about probabilities.</remarks>
internal sealed class AttractorChecker
{
    /// <summary>Up to this many free genes, every attractor is enumerated however large.</summary>
    public const int MostGenesEnumerated = 22;

    private const int LargestCore = 1024;

    // Probing is thorough unless a model has so many large oscillations that it would take long.
    private const int Probes = 3, ThoroughProbes = 16, MostProbedThoroughly = 8;

    private readonly CompiledNetwork network;
    private readonly Rng rng = new(0);
    private readonly Trajectory cell;
    private readonly EscapeWalk walk;
    private readonly int mostStates;

    // Many attractors differ only in steady genes that do not touch the oscillation, so analysis are kept by context.
    private readonly Dictionary<ModuleContext, ModuleAnalysis> known = [];
    private int probed;

    public AttractorChecker(CompiledNetwork network)
    {
        this.network = network;
        cell = new Trajectory(network, rng);
        walk = new EscapeWalk(network, cell, rng);
        mostStates = network.Source.Held.Free.CountOn() <= MostGenesEnumerated ? 1 << MostGenesEnumerated : LocalAttractor.LargestSolved;
    }

    public Attractor Follow(NetworkState candidate)
    {
        cell.Load(network.Source.CloseGaps(candidate).Words);
        rng.Reseed(candidate.Words.ToArray().Aggregate(0UL, (hash, word) => Rng.Mix(hash ^ word)));
        while (true)
        {
            if (cell.IsFixed) return Attractor.FixedPoint(cell.State);
            Pattern space = TrapSpace();
            int jumps = 8 * space.Free.CountOn();
            walk.Run(rounds: 4, jumps);
            if (TrapSpace() != space || cell.IsFixed) continue;

            ModuleAnalysis analysis = AnalysisOf(space, space.Free);
            if (analysis.AttractorAt(cell.Words) is { } met) return Attractor.Enumerated(space, met);
            if ((!analysis.IsProbed || analysis.Attractors.Count > 0) && Enumerate() is { } small) return small;

            Pattern? inner = null;
            List<int[]> modules = Modules.Of(network, space.Free);
            foreach (int[] module in modules)
            {
                if (InnerTrapSpace(space, module) is not { } found) continue;
                inner = found;
                walk.Run(analysis.IsProbed ? 16 : 400, jumps, toward: found);
                if (TrapSpace() != space) break;
            }
            if (inner is not null && TrapSpace() == space) walk.Run(analysis.IsProbed ? 16 : 2000, jumps);
            if (TrapSpace() != space) continue;

            LocalAttractor[] cores = [.. modules.Select(module => Core(space, module)).OfType<LocalAttractor>()];
            NetworkState witness = cell.State;
            if (TrapSpace() != space) continue;
            if (!analysis.IsProbed) Probe(space, analysis, jumps);
            var estimate = Attractor.Estimated(space, witness, cores, sharesPattern: false);
            LocalAttractor[] rivals = [.. analysis.Attractors.Where(part => estimate.Contains(space.Values.Or(part.First)))];
            foreach (LocalAttractor rival in rivals)
            {
                cell.Load(witness.Words);

                // A single failure lists a transient, so the first must be a thorough one.
                walk.Run(analysis.OutOfReach.Contains(rival) ? 16 : 4000, jumps, toward: Pattern.Of(space.Values.Or(rival.First)));
                if (rival.Contains(cell.Words)) return Attractor.Enumerated(space, rival);
                analysis.OutOfReach.Add(rival);
            }
            bool shared = rivals.Length > 0 || (inner is not null && estimate.Pattern.Intersect(inner) is not null);
            return shared ? Attractor.Estimated(space, witness, cores, sharesPattern: true) : estimate;
        }
    }

    private Pattern TrapSpace() => network.TrapSpaceAround(Pattern.Of(cell.State));

    /// <summary>An attractor reachable from the cell's state, or null when there are too many states to tell.</summary>
    private Attractor? Enumerate()
    {
        if (new BottomComponents(cell, network.Source.Held.Free, mostStates).From(cell.State).FirstOrDefault() is not { } component) return null;
        cell.Load(component[0]);
        if (component.Count == 1) return Attractor.FixedPoint(cell.State);
        Pattern space = TrapSpace();
        return Attractor.Enumerated(space, Remember(AnalysisOf(space, space.Free), space.Free, component));
    }

    // A small attractor beside a large one in the same trap space would otherwise be taken for part of it.
    private void Probe(Pattern space, ModuleAnalysis analysis, int jumps)
    {
        analysis.IsProbed = true;
        for (int left = probed++ < MostProbedThoroughly ? ThoroughProbes : Probes; left > 0; left--)
        {
            cell.Load(rng.StateIn(space).Words);
            cell.Run(4 * jumps);
            Enumerate();
        }
    }

    /// <summary>The part of a module that no other free gene regulates, if it is small. The cell is moved onto it.</summary>
    private LocalAttractor? Core(Pattern space, int[] module)
    {
        NetworkState genes = NetworkState.Zero(network.Size).Flip(module);
        if (module.Any(g => network.Parents[g].Any(parent => space.Free[parent] && !genes[parent]))) return null;
        ModuleAnalysis analysis = AnalysisOf(space, genes);
        if (analysis.AttractorAt(cell.Words) is { } met) return met;
        if (analysis.IsLargeCore) return null;

        StateSet? component = new BottomComponents(cell, genes, LargestCore).From(cell.State).FirstOrDefault();
        analysis.IsLargeCore = component is null;
        if (component is null) return null;
        cell.Load(component[0]);
        return Remember(analysis, genes, component);
    }

    private LocalAttractor Remember(ModuleAnalysis analysis, NetworkState genes, StateSet component)
    {
        if (analysis.AttractorAt(component[0]) is { } met) return met;
        analysis.Attractors.Add(new LocalAttractor(network, genes, component));
        return analysis.Attractors[^1];
    }

    /// <summary>Values of some of the module's genes that last once they are reached. A trap space is minimal when no module has any.</summary>
    private Pattern? InnerTrapSpace(Pattern space, int[] module)
    {
        NetworkState genes = NetworkState.Zero(network.Size).Flip(module);
        if (module is [int only])
        {
            NetworkState free = space.Free.Without(genes);
            NetworkState? lasting = new[] { space.Values, space.Values.Or(genes) }.FirstOrDefault(values =>
                !network.CanLeave(only, values.Words, free.Words));
            return lasting is null ? null : new Pattern(lasting, Pattern.Any(network.Size).Free.Without(genes));
        }

        ModuleAnalysis analysis = AnalysisOf(space, genes);
        if (!analysis.IsSolved) (analysis.Inner, analysis.IsSolved) = (TrapSpaceSolver.Inside(network, space, module), true);
        return analysis.Inner;
    }

    private ModuleAnalysis AnalysisOf(Pattern space, NetworkState genes)
    {
        NetworkState regulators = NetworkState.Zero(network.Size).Flip([.. genes.GenesOn().SelectMany(g => network.Parents[g]).Distinct()]);
        var key = new ModuleContext(genes, space.Values.And(regulators), space.Free.And(regulators));
        return known.TryGetValue(key, out ModuleAnalysis? analysis) ? analysis : known[key] = new ModuleAnalysis();
    }

    /// <summary>Some genes, with the held values and the free genes among their regulators.</summary>
    private sealed record ModuleContext(NetworkState Genes, NetworkState Values, NetworkState Free);

    private sealed class ModuleAnalysis
    {
        public List<LocalAttractor> Attractors { get; } = [];

        public HashSet<LocalAttractor> OutOfReach { get; } = [];

        public bool IsProbed { get; set; }

        public bool IsLargeCore { get; set; }

        public bool IsSolved { get; set; }

        public Pattern? Inner { get; set; }

        public LocalAttractor? AttractorAt(ReadOnlySpan<ulong> state)
        {
            foreach (LocalAttractor part in Attractors)
                if (part.Contains(state)) return part;
            return null;
        }
    }
}
