using System.Collections.Immutable;
using PbnStac.Models.Naming;

namespace PbnStac.Models;

/// <summary>Runs a gene with levels 0 to m as m Boolean genes, "at least 1" to "at least m" (Van Ham's encoding).</summary>
/// <remarks>
/// <para>
/// A state has a gap where "at least k + 1" is on and "at least k" is off. The rules never open a gap and can always close one, so no
/// attractor has one. Without a gap at most one of a component's genes can change, so all chances are those of the levels themselves.
/// </para>
/// <para>
/// A flip names one Boolean gene and takes its neighbours along: turning "at least k" on sets the level k, and turning it off sets k - 1.
/// So each other level is exactly one flip away. At level 1 of 3, the flips of the three genes set the levels 0, 2 and 3.
/// </para>
/// </remarks>
internal static class Levels
{
    /// <summary>A state is written with one digit a component.</summary>
    public const int Highest = 9;

    /// <summary>The components that a list of genes stands for.</summary>
    /// <exception cref="ArgumentException">A component's levels do not count up from 1.</exception>
    public static ImmutableArray<Component> Group(ImmutableArray<Gene> genes)
    {
        var firsts = new List<int>();
        for (int g = 0; g < genes.Length; g++)
        {
            if (genes[g].Level == 1) firsts.Add(g);
            else if (g == 0 || genes[g].Level != genes[g - 1].Level + 1 || genes[g].Level > Highest)
                throw new ArgumentException("A gene's levels must count up from 1.", nameof(genes));
        }
        string[] names = ShownNames.Of(firsts.ConvertAll(first => genes[first]));
        int End(int index) => index + 1 < firsts.Count ? firsts[index + 1] : genes.Length;
        return [.. firsts.Select((first, i) => new Component(i, genes[first].Name, names[i], genes[first].Label, first, End(i) - first))];
    }

    /// <summary>The rule of "at least k": (the target is at least k AND the gene below is on) OR the gene above is on.</summary>
    public static Expression OneStepAtATime(Expression target, int gene, int level, int maxLevel) =>
        maxLevel == 1 ? target : new([.. target.Code, .. Guard(gene, level, maxLevel)]);

    /// <summary>Where the component's rule aims at this gene's level or higher: the inverse of <see cref="OneStepAtATime"/>.</summary>
    public static Expression TargetOf(Expression rule, int gene, Component component)
    {
        if (component.MaxLevel == 1) return rule;
        int[] guard = Guard(gene, gene - component.First + 1, component.MaxLevel);
        return rule.Code.AsSpan().EndsWith(guard) ? new(rule.Code[..^guard.Length]) : rule;
    }

    public static bool HasGap(this BooleanNetwork network, NetworkState state) =>
        network.MultiValued.Any(component => component.Positions.Skip(1).Any(gene => state[gene] && !state[gene - 1]));

    /// <summary>The state with its gaps filled, as the rules can fill them.</summary>
    public static NetworkState CloseGaps(this BooleanNetwork network, NetworkState state) => network.HasGap(state)
        ? NetworkState.Create(network.Size, gene => network.ComponentOf(gene).Positions.Any(other => other >= gene && state[other]))
        : state;

    /// <summary>The same gap-free states, with all values that follow from the given ones spelt out; null if there are none.</summary>
    public static Pattern? Tighten(this BooleanNetwork network, Pattern pattern)
    {
        if (!network.IsMultiValued) return pattern;
        (int Low, int High)[] ranges = [.. network.Components.Select(component => component.RangeIn(pattern))];
        return Array.Exists(ranges, range => range.Low > range.High) ? null : network.PatternOf(component => ranges[component.Index]);
    }

    /// <summary>The states in which each component lies in its range of levels.</summary>
    public static Pattern PatternOf(this BooleanNetwork network, Func<Component, (int Low, int High)> rangeOf) => Pattern.Create(network.Size, gene =>
    {
        (int low, int high) = rangeOf(network.ComponentOf(gene));
        int level = network.Genes[gene].Level;
        return level <= low ? true : level > high ? false : null;
    });

    /// <summary>Turns a state whose genes were drawn one by one into a uniformly random gap-free state of the space.</summary>
    /// <param name="network">The network. If it is Boolean, nothing is drawn.</param>
    /// <param name="drawn">A random state of <paramref name="space"/>.</param>
    /// <param name="space">It must hold a gap-free state.</param>
    /// <param name="below">Draws a whole number from 0 to just below its argument.</param>
    public static NetworkState RedrawLevels(this BooleanNetwork network, NetworkState drawn, Pattern space, Func<int, int> below)
    {
        if (!network.IsMultiValued) return drawn;
        var changed = new List<int>();
        foreach (Component component in network.MultiValued)
        {
            (int low, int high) = component.RangeIn(space);
            foreach ((int gene, bool on) in component.At(low + below(high - low + 1)))
                if (drawn[gene] != on) changed.Add(gene);
        }
        return drawn.Flip([.. changed]);
    }

    /// <summary>The level that a flip sets, given the value that it gives its gene.</summary>
    public static int LevelAfter(this BooleanNetwork network, int flip, bool on) => network.Genes[flip].Level - (on ? 0 : 1);

    /// <summary>The one flip that takes a component from a level to another.</summary>
    public static int FlipBetween(this Component component, int from, int to) => component.First + (to > from ? to - 1 : to);

    /// <summary>All the Boolean genes that change when some flips meet a gap-free state. Of two flips of one component, the first counts.</summary>
    public static int[] ChangedBy(this BooleanNetwork network, int[] flips, ReadOnlySpan<ulong> state)
    {
        if (!network.IsMultiValued) return flips;
        var changed = new List<int>(flips.Length + 2);
        foreach (int flip in flips)
        {
            Component component = network.ComponentOf(flip);
            if (changed.Exists(gene => network.ComponentOf(gene) == component)) continue;
            bool wasOn = IsOn(state, flip);
            int end = wasOn ? component.First + component.MaxLevel : component.First - 1;
            for (int gene = flip; gene != end && IsOn(state, gene) == wasOn; gene += wasOn ? 1 : -1) changed.Add(gene);
        }
        return [.. changed];
    }

    /// <summary>The state after some flips.</summary>
    public static NetworkState Flipped(this BooleanNetwork network, NetworkState state, int[] flips) =>
        state.Flip(network.ChangedBy(flips, state.Words));

    /// <summary>Whether no component is named twice, as an intervention requires.</summary>
    public static bool AreOfDifferentComponents(this BooleanNetwork network, int[] genes) =>
        !network.IsMultiValued || network.ComponentsOf(genes).Count() == genes.Length;

    /// <summary>The genes, and all others of their components.</summary>
    public static IEnumerable<int> WithAllLevels(this BooleanNetwork network, IEnumerable<int> genes) =>
        network.ComponentsOf(genes).SelectMany(component => component.Positions);

    private static bool IsOn(ReadOnlySpan<ulong> state, int gene) => (state[gene >> 6] >> gene & 1) != 0;

    private static int[] Guard(int gene, int level, int maxLevel) =>
        level == 1 ? [gene + 1, Expression.Or]
        : level == maxLevel ? [gene - 1, Expression.And]
        : [gene - 1, Expression.And, gene + 1, Expression.Or];
}
