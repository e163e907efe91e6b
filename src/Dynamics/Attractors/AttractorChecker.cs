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

    // Many attractors differ only in steady genes that do not touch the oscillation, so findings are kept by surroundings.
    private readonly Dictionary<Surroundings, Findings> known = [];
    private int probed;

    public AttractorChecker(CompiledNetwork network)
    {
        this.network = network;
        cell = new Trajectory(network, rng);
        walk = new EscapeWalk(network, cell, rng);
        mostStates = network.Source.Held.Free.CountOn() <= MostGenesEnumerated ? 1 << MostGenesEnumerated : Orbit.LargestSolved;
    }

    public Attractor Follow(NetworkState candidate)
    {
        cell.Load(candidate.Words);
        rng.Reseed(candidate.Words.ToArray().Aggregate(0UL, (hash, word) => Rng.Mix(hash ^ word)));
        while (true)
        {
            if (cell.IsFixed) return Attractor.FixedPoint(cell.State);
            Pattern space = TrapSpace();
            int jumps = 8 * space.Free.CountOn();
            walk.Run(rounds: 4, jumps);
            if (TrapSpace() != space || cell.IsFixed) continue;

            Findings findings = FindingsFor(space, space.Free);
            if (findings.OrbitOf(cell.Words) is { } met) return Attractor.Enumerated(space, met);
            if ((!findings.IsProbed || findings.Orbits.Count > 0) && Enumerate() is { } small) return small;

            Pattern? inner = null;
            List<int[]> modules = Modules.Of(network, space.Free);
            foreach (int[] module in modules)
            {
                if (InnerTrapSpace(space, module) is not { } found) continue;
                inner = found;
                walk.Run(findings.IsProbed ? 16 : 400, jumps, toward: found);
                if (TrapSpace() != space) break;
            }
            if (inner is not null && TrapSpace() == space) walk.Run(findings.IsProbed ? 16 : 2000, jumps);
            if (TrapSpace() != space) continue;

            Orbit[] cores = [.. modules.Select(module => Core(space, module)).OfType<Orbit>()];
            NetworkState witness = cell.State;
            if (TrapSpace() != space) continue;
            if (!findings.IsProbed) Probe(space, findings, jumps);
            var estimate = Attractor.Estimated(space, witness, cores, sharesPattern: false);
            Orbit[] rivals = [.. findings.Orbits.Where(orbit => estimate.Contains(space.Values.Or(orbit.First)))];
            foreach (Orbit rival in rivals)
            {
                cell.Load(witness.Words);

                // A single failure lists a transient, so the first must be a thorough one.
                walk.Run(findings.OutOfReach.Contains(rival) ? 16 : 4000, jumps, toward: Pattern.Of(space.Values.Or(rival.First)));
                if (rival.Contains(cell.Words)) return Attractor.Enumerated(space, rival);
                findings.OutOfReach.Add(rival);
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
        return Attractor.Enumerated(space, Remember(FindingsFor(space, space.Free), space.Free, component));
    }

    // A small attractor beside a large one in the same trap space would otherwise be taken for part of it.
    private void Probe(Pattern space, Findings findings, int jumps)
    {
        findings.IsProbed = true;
        for (int left = probed++ < MostProbedThoroughly ? ThoroughProbes : Probes; left > 0; left--)
        {
            cell.Load(rng.StateIn(space).Words);
            cell.Run(4 * jumps);
            Enumerate();
        }
    }

    /// <summary>The orbit of a module that no other free gene regulates, if it is small. The cell is moved onto it.</summary>
    private Orbit? Core(Pattern space, int[] module)
    {
        NetworkState genes = NetworkState.Zero(network.Size).Flip(module);
        if (module.Any(g => network.Parents[g].Any(parent => space.Free[parent] && !genes[parent]))) return null;
        Findings findings = FindingsFor(space, genes);
        if (findings.OrbitOf(cell.Words) is { } met) return met;
        if (findings.IsLargeCore) return null;

        StateSet? component = new BottomComponents(cell, genes, LargestCore).From(cell.State).FirstOrDefault();
        findings.IsLargeCore = component is null;
        if (component is null) return null;
        cell.Load(component[0]);
        return Remember(findings, genes, component);
    }

    private Orbit Remember(Findings findings, NetworkState genes, StateSet component)
    {
        if (findings.OrbitOf(component[0]) is { } met) return met;
        findings.Orbits.Add(new Orbit(network, genes, component));
        return findings.Orbits[^1];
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

        Findings findings = FindingsFor(space, genes);
        if (!findings.IsSolved) (findings.Inner, findings.IsSolved) = (TrapSpaceSolver.Inside(network, space, module), true);
        return findings.Inner;
    }

    private Findings FindingsFor(Pattern space, NetworkState genes)
    {
        NetworkState regulators = NetworkState.Zero(network.Size).Flip([.. genes.GenesOn().SelectMany(g => network.Parents[g]).Distinct()]);
        var key = new Surroundings(genes, space.Values.And(regulators), space.Free.And(regulators));
        return known.TryGetValue(key, out Findings? findings) ? findings : known[key] = new Findings();
    }

    /// <summary>Some genes, with the held values and the free genes among their regulators.</summary>
    private sealed record Surroundings(NetworkState Genes, NetworkState Values, NetworkState Free);

    private sealed class Findings
    {
        public List<Orbit> Orbits { get; } = [];

        public HashSet<Orbit> OutOfReach { get; } = [];

        public bool IsProbed { get; set; }

        public bool IsLargeCore { get; set; }

        public bool IsSolved { get; set; }

        public Pattern? Inner { get; set; }

        public Orbit? OrbitOf(ReadOnlySpan<ulong> state)
        {
            foreach (Orbit orbit in Orbits)
                if (orbit.Contains(state)) return orbit;
            return null;
        }
    }
}
