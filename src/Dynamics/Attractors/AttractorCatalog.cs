using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Attractors;

/// <summary>
/// Where a cell can be found at rest: a fixed point, a pseudo-attractor state, or a whole oscillation with too many of those to list.
/// </summary>
/// <param name="Owner">The attractor's number in the catalog.</param>
/// <param name="Attractor">The attractor.</param>
/// <param name="View">What can be known of the cell: its state, or the oscillation's pattern.</param>
/// <param name="Witness">A state that names this rest to any other catalog.</param>
internal sealed record RestingState(int Owner, Attractor Attractor, Pattern View, NetworkState Witness);

/// <summary>The checked attractors met so far and their rests, each numbered in order of arrival. Not thread-safe.</summary>
/// <param name="checker">Checks what is met; catalogs of one thread may share it.</param>
/// <param name="mostPseudoStates">An oscillation with more pseudo-attractor states is a single rest.</param>
/// <param name="held">Genes that are held in every cell that settles here.</param>
internal sealed class AttractorCatalog(AttractorChecker checker, int mostPseudoStates = AttractorCatalog.MostPseudoStates, Pattern? held = null)
{
    /// <summary>The cell did not come to rest in the time allowed.</summary>
    public const int Unsettled = -1;

    /// <summary>More states than a lab could tell apart.</summary>
    public const int MostPseudoStates = 32;

    // A settling cell is compared with the known oscillations at this stride, in jumps. Shorter strides end sooner, and compare more often.
    private const int LeastStride = 16, GenesPerStrideJump = 2;

    // It is checked for a new attractor after so many jumps, and then ever more rarely. Early checks are wasted on transients.
    private const int LeastJumpsBeforeCheck = 200, JumpsPerGeneBeforeCheck = 10, CheckGrowth = 8;

    // After so many it counts as not coming to rest.
    private const int LeastJumpsInAll = 20_000, JumpsPerGeneInAll = 50;

    private readonly List<Attractor> attractors = [];
    private readonly List<RestingState> rests = [];
    private readonly List<int> firstRest = [0];
    private readonly Dictionary<(Pattern, NetworkState), int> numberOf = [];
    private readonly StateSet states = new(checker.Network.Size);
    private readonly List<int> restOfState = [];
    private readonly List<int> wholeOscillations = [];
    private readonly Dictionary<NetworkState, int> located = [];
    private readonly CompiledNetwork network = checker.Network;
    private bool hasPseudoStates;

    public AttractorChecker Checker => checker;

    public IReadOnlyList<Attractor> Attractors => attractors;

    public IReadOnlyList<RestingState> RestingStates => rests;

    /// <summary>Whether a run must be watched at every move, which the bit-sliced kernel cannot do.</summary>
    public bool HasPseudoStates => hasPseudoStates;

    /// <summary>The changes of state after which a run counts as not coming to rest.</summary>
    public int MostJumps => LeastJumpsInAll + JumpsPerGeneInAll * network.Size;

    public IEnumerable<int> RestsOf(int attractor) => Enumerable.Range(firstRest[attractor], firstRest[attractor + 1] - firstRest[attractor]);

    /// <summary>The attractor's number, which is new if the attractor is.</summary>
    public int Add(Attractor attractor)
    {
        if (!numberOf.TryAdd(attractor.Key, attractors.Count)) return numberOf[attractor.Key];
        int number = attractors.Count;
        attractors.Add(attractor);
        NetworkState[] listed = StatesToRestIn(attractor);
        if (listed.Length == 0) AddWholeOscillation(number, attractor);
        foreach (NetworkState state in listed) AddState(number, attractor, state);
        firstRest.Add(rests.Count);
        return number;
    }

    /// <summary>The rest that a witness from this or another catalog names. Any other state gives a rest that it can reach.</summary>
    public int Locate(NetworkState witness)
    {
        int rest = FindState(witness.Words);
        if (rest >= 0 || located.TryGetValue(witness, out rest)) return rest;
        int attractor = Add(checker.Follow(witness, held));
        rest = FindState(witness.Words);
        return rest >= 0 ? rest : located[witness] = firstRest[attractor];
    }

    /// <summary>The known rest that a state is in, or -1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Find(ReadOnlySpan<ulong> state) => FindState(state) is >= 0 and int rest ? rest : FindOscillation(state);

    /// <summary>
    /// For the first lanes of a batch, the rest at which each has stopped, or at which <paramref name="cell"/> stops when it carries on from there.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Finish(Lanes lanes, Span<int> ends, Trajectory cell)
    {
        states.IndexAll(lanes.States, ends);

        // Settling may add states, but the numbers were all found before that.
        ReadOnlySpan<int> known = CollectionsMarshal.AsSpan(restOfState);
        for (int lane = 0; lane < ends.Length; lane++)
        {
            int rest = ends[lane] >= 0 ? known[ends[lane]] : FindOscillation(lanes.StateOf(lane));
            ends[lane] = rest;
            if (rest >= 0) continue;
            cell.Load(lanes.StateOf(lane));
            ends[lane] = Settle(cell);
        }
    }

    /// <summary>Runs the cell to its next rest, adding what is new. The checker only names things: it never steers the cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Settle(Trajectory cell)
    {
        int stride = LeastStride + network.Size / GenesPerStrideJump;
        int nextCheck = LeastJumpsBeforeCheck + JumpsPerGeneBeforeCheck * network.Size;
        for (int jumps = 0; ; jumps += stride)
        {
            int rest = hasPseudoStates ? RunWatching(cell, stride) : RunToFixedPoint(cell, stride);
            if (rest < 0) rest = FindOscillation(cell.Words);
            if (rest >= 0) return rest;
            if (jumps < nextCheck) continue;

            RestingState found = rests[firstRest[Add(checker.Follow(cell.State, held))]];
            if (jumps >= MostJumps) return !found.View.IsState && found.Attractor.Contains(cell.Words) ? firstRest[found.Owner] : Unsettled;
            nextCheck = Math.Min(MostJumps, nextCheck * CheckGrowth);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int RunToFixedPoint(Trajectory cell, int jumps) => cell.Run(jumps) ? FixedPoint(cell) : -1;

    /// <summary>None for an oscillation that is one resting state as a whole.</summary>
    private NetworkState[] StatesToRestIn(Attractor attractor)
    {
        if (attractor.IsFixedPoint) return [attractor.Witness];
        NetworkState[] pseudo = mostPseudoStates > 0 ? [.. attractor.PseudoAttractor] : [];
        return pseudo.Length <= mostPseudoStates ? pseudo : [];
    }

    private void AddState(int number, Attractor attractor, NetworkState state)
    {
        hasPseudoStates |= !attractor.IsFixedPoint;
        states.Add(state.Words);
        restOfState.Add(rests.Count);
        rests.Add(new RestingState(number, attractor, attractor.IsFixedPoint ? attractor.Pattern : Pattern.Of(state), state));
    }

    private void AddWholeOscillation(int number, Attractor attractor)
    {
        // Proved ones are tried first, since an estimated pattern may enclose them.
        if (!attractor.SharesPattern) wholeOscillations.Insert(attractor.IsProved ? 0 : wholeOscillations.Count, rests.Count);
        located[attractor.Witness] = rests.Count;
        rests.Add(new RestingState(number, attractor, attractor.Pattern, attractor.Witness));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int RunWatching(Trajectory cell, int jumps)
    {
        for (; jumps > 0; jumps--)
        {
            if (FindState(cell.Words) is >= 0 and int rest) return rest;
            if (cell.Run(1)) return FixedPoint(cell);
        }
        return -1;
    }

    private int FixedPoint(Trajectory cell) => FindState(cell.Words) is >= 0 and int rest ? rest : firstRest[Add(Attractor.FixedPoint(cell.State))];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int FindState(ReadOnlySpan<ulong> state) => states.IndexOf(state) is >= 0 and int index ? restOfState[index] : -1;

    private int FindOscillation(ReadOnlySpan<ulong> state)
    {
        foreach (int rest in wholeOscillations)
            if (rests[rest].Attractor.Contains(state)) return rest;
        return -1;
    }
}
