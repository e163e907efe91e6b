using System.Diagnostics.CodeAnalysis;
using PbnStac.Dynamics.Attractors;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;

namespace PbnStac.Dynamics.Symbolic;

/// <summary>Sets of the states of a subspace, as decision diagrams, and reachability on them. Not thread-safe.</summary>
/// <remarks>
/// Only the subspace's free genes ever change. So it should be a trap space, except for genes that are meant to be held, or that
/// regulate no free gene. The constructor and every operation may throw <see cref="OverBudgetException"/>.
/// </remarks>
internal sealed class StateSpace
{
    private const int NoLevel = -1;

    // Each further attempt gets twice the steps. A smaller first one tries more orders, and leaves less for the last.
    private const long FirstAttemptSteps = 150_000;

    private readonly CompiledNetwork network;
    private readonly Pattern space;
    private readonly Bdd bdd;
    private readonly int[] genes;
    private readonly int[] levelOf;
    private readonly Transition[] transitions;
    private readonly Dictionary<(bool IsBackward, NetworkState Moving), Saturation> closures = [];

    public StateSpace(CompiledNetwork network, Pattern space, Budget budget, int attempt = 0)
    {
        if (space.Free.CountOn() > Bdd.MostLevels) throw new OverBudgetException();
        this.network = network;
        this.space = space;
        bdd = new Bdd(budget);
        var reduced = new ReducedNetwork(network, space);
        genes = VariableOrder.Of(reduced, space.Free.GenesOn(), attempt);
        levelOf = [.. Enumerable.Repeat(NoLevel, network.Size)];
        foreach (var (level, gene) in genes.Index()) levelOf[gene] = level;
        transitions = [.. genes.Select((gene, level) => new Transition(level, WhereUnstable(level, reduced.Rules[gene])))];
    }

    public SymbolicSet Everything => new(bdd, Bdd.True);

    public SymbolicSet Nothing => new(bdd, Bdd.False);

    public SymbolicSet FixedPoints => new(bdd, transitions.Reverse().Aggregate(Bdd.True, (stable, move) => bdd.Except(stable, move.Guard)));

    /// <summary>Answers a question, starting afresh with other orders of the genes if it proves hard: their costs differ a thousandfold.</summary>
    /// <returns>False when the budget ran out.</returns>
    public static bool TryAnswer<T>(CompiledNetwork network, Pattern space, Budget budget, Func<StateSpace, T> question,
        [MaybeNullWhen(false)] out T answer)
    {
        for (int attempt = 0; !budget.IsUsedUp; attempt++)
        {
            Budget share = budget.Share(FirstAttemptSteps << attempt);
            try
            {
                answer = question(new StateSpace(network, space, share, attempt));
                return true;
            }
            catch (OverBudgetException)
            {
                if (!share.IsUsedUp) break;
            }
        }
        answer = default;
        return false;
    }

    /// <summary>The states with the pattern's values of the free genes. Its other values are ignored.</summary>
    public SymbolicSet Of(Pattern pattern)
    {
        int set = Bdd.True;
        for (int level = genes.Length - 1; level >= 0; level--)
            if (pattern[genes[level]] is bool on) set = on ? bdd.Make(level, Bdd.False, set) : bdd.Make(level, set, Bdd.False);
        return new(bdd, set);
    }

    public SymbolicSet Of(NetworkState state) => Of(Pattern.Of(state));

    /// <summary>The values that the free genes take in an attractor; for an estimated one, at least those.</summary>
    public SymbolicSet Of(Attractor attractor) => attractor.Parts.Aggregate(Of(attractor.Pattern), (set, part) => set & Of(part.States));

    /// <summary>The values that the free genes take in a finished set.</summary>
    public SymbolicSet Of(StateDiagram diagram) => Copy(diagram, (_, low, high) => bdd.Or(low, high));

    /// <summary>The states of this subspace that are in a finished set.</summary>
    public SymbolicSet Within(StateDiagram diagram) => Copy(diagram, (gene, low, high) => space.Values[gene] ? high : low);

    /// <summary>The states in which the free levels of no multi-valued gene have a gap.</summary>
    public SymbolicSet WithoutGaps()
    {
        SymbolicSet set = Everything;
        foreach (Component component in network.Source.MultiValued)
        {
            int[] levels = [.. component.Positions.Where(gene => space.Free[gene])];
            foreach (var (lower, higher) in levels.Zip(levels.Skip(1))) set -= Of(space.With(lower, false).With(higher, true));
        }
        return set;
    }

    /// <summary>Each state with these genes flipped. Genes that are not free are ignored, here and below.</summary>
    public SymbolicSet Flip(SymbolicSet set, IEnumerable<int> flipped) => new(bdd, LevelsOf(flipped).Aggregate(set.Root, bdd.Flip));

    /// <summary>Each state with any <paramref name="most"/> or fewer of the allowed genes flipped, or none.</summary>
    public SymbolicSet FlipAny(SymbolicSet set, IEnumerable<int> allowed, int most)
    {
        int[] within = [.. Enumerable.Repeat(set.Root, most + 1)];
        foreach (int level in LevelsOf(allowed))
            for (int flips = most; flips > 0; flips--) within[flips] = bdd.Or(within[flips], bdd.Flip(within[flips - 1], level));
        return new(bdd, within[most]);
    }

    /// <summary>Each state with the pattern's values put in place of its own.</summary>
    public SymbolicSet Assign(SymbolicSet set, Pattern values)
    {
        int either = LevelsOf(values.HeldGenes()).Aggregate(set.Root, (before, level) => bdd.Or(before, bdd.Flip(before, level)));
        return new SymbolicSet(bdd, either) & Of(values);
    }

    /// <summary>The set and every state that it can reach, while the genes that <paramref name="held"/> holds do not change.</summary>
    public SymbolicSet Forward(SymbolicSet set, Pattern? held = null) => new(bdd, Closure(isBackward: false, held).Close(set.Root));

    /// <summary>The set and every state that can reach it.</summary>
    public SymbolicSet Backward(SymbolicSet set, Pattern? held = null) => new(bdd, Closure(isBackward: true, held).Close(set.Root));

    /// <summary>The states from which the cell never leaves the set. There are some exactly when an attractor lies wholly in it.</summary>
    public SymbolicSet Trapped(SymbolicSet set, Pattern? held = null) => set - Backward(Everything - set, held);

    /// <summary>A uniformly random state of a set that is not empty.</summary>
    public NetworkState Draw(SymbolicSet set, Rng rng)
    {
        ulong[] state = [.. space.Values.Words];
        Freeze(set).Draw(rng, state);
        return new(network.Size, state);
    }

    /// <summary>The attractors that can be reached from a set, each exact. Genes that are not free count as held.</summary>
    public IEnumerable<Attractor> AttractorsFrom(SymbolicSet set, AttractorChecker checker)
    {
        var rng = new Rng(0);
        for (SymbolicSet open = Forward(set); !open.IsEmpty;)
        {
            Attractor reached = checker.Follow(Draw(open, rng), held: space);
            if (!reached.IsProved) throw new OverBudgetException();
            yield return reached;
            open -= Backward(Of(reached.Witness));
        }
    }

    /// <summary>A copy that outlives this space, and that any thread may use.</summary>
    public StateDiagram Freeze(SymbolicSet set) => StateDiagram.Of(bdd, set.Root, genes);

    private SymbolicSet Copy(StateDiagram diagram, Func<int, int, int, int> withoutLevel)
    {
        var copies = new int[diagram.Nodes.Length];
        copies[Bdd.True] = Bdd.True;
        for (int i = 2; i < copies.Length; i++)
        {
            var (_, gene, low, high) = diagram.Nodes[i];
            copies[i] = levelOf[gene] == NoLevel
                ? withoutLevel(gene, copies[low], copies[high])
                : bdd.IfThenElse(bdd.Literal(levelOf[gene], on: true), copies[high], copies[low]);
        }
        return new(bdd, copies[diagram.Root]);
    }

    private IEnumerable<int> LevelsOf(IEnumerable<int> some) => some.Select(gene => levelOf[gene]).Where(level => level != NoLevel);

    private Saturation Closure(bool isBackward, Pattern? held)
    {
        NetworkState moving = held is null ? space.Free : space.Free.And(held.Free);
        if (closures.TryGetValue((isBackward, moving), out Saturation? known)) return known;

        // A move can be undone in just the states to which it leads.
        IEnumerable<Transition> moves = transitions.Where(move => moving[genes[move.Level]]);
        if (isBackward) moves = moves.Select(move => move with { Guard = bdd.Flip(move.Guard, move.Level) });
        return closures[(isBackward, moving)] = new Saturation(bdd, genes.Length, moves);
    }

    private int WhereUnstable(int level, Circuit[] rules)
    {
        int unstable = Bdd.False;
        foreach (Circuit rule in rules)
        {
            int on = rule.ToDiagram(bdd, parent => levelOf[parent]);
            unstable = bdd.Or(unstable, bdd.IfThenElse(bdd.Literal(level, on: true), bdd.Not(on), on));
        }
        return unstable;
    }
}

/// <summary>A set of the states of one <see cref="StateSpace"/>. Equal sets are equal values.</summary>
internal readonly record struct SymbolicSet(Bdd Store, int Root)
{
    public bool IsEmpty => Root == Bdd.False;

    public static SymbolicSet operator |(SymbolicSet a, SymbolicSet b) => a with { Root = a.Store.Or(a.Root, b.Root) };

    public static SymbolicSet operator &(SymbolicSet a, SymbolicSet b) => a with { Root = a.Store.And(a.Root, b.Root) };

    public static SymbolicSet operator -(SymbolicSet a, SymbolicSet b) => a with { Root = a.Store.Except(a.Root, b.Root) };
}
