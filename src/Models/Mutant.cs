using System.Collections.Immutable;
using PbnStac.Models.Formats;

namespace PbnStac.Models;

/// <summary>A lasting perturbation to which a model's file gives a name, such as a knock-out.</summary>
public sealed class Mutant
{
    private readonly ImmutableArray<Change> changes;

    internal Mutant(string name, ImmutableArray<Change> changes)
    {
        Name = name;
        this.changes = changes;
    }

    /// <summary>As the file has it.</summary>
    public string Name { get; }

    /// <summary>The perturbed network. Levels that the perturbation fixes are held, as by <see cref="BooleanNetwork.Hold"/>.</summary>
    /// <param name="network">The network that came with it, possibly with held genes or other perturbations.</param>
    /// <exception cref="InputException">It contradicts what is already held.</exception>
    public BooleanNetwork ApplyTo(BooleanNetwork network)
    {
        Gene[] genes = [.. network.Genes];
        var held = new bool?[genes.Length];
        foreach (IGrouping<Component, Change> ofComponent in changes.GroupBy(change => network.ComponentOf(change.Target)))
        {
            Component component = ofComponent.Key;
            foreach (int gene in component.Positions)
            {
                int level = genes[gene].Level;
                Formula target = genes[gene].Rules is [Rule rule]
                    ? Formula.Of(Levels.TargetOf(rule.Function, gene, component), Formula.Gene)
                    : Formula.Gene(gene);
                foreach (Change change in ofComponent) target = change.Apply(target, level, network);
                if (target.Size > ModelLimits.Terms) throw new InputException($"With '{Name}', {ModelLimits.TooManyTerms}");

                if (target.IsConstant && ofComponent.Any(change => change is Clamp)) held[gene] = target == Formula.True;
                Expression function = Levels.OneStepAtATime(new([.. target.ToCode()]), gene, level, component.MaxLevel);
                genes[gene] = genes[gene] with { Rules = [new Rule(function, 1)] };
            }
        }
        var changed = new BooleanNetwork([.. genes], network.Held, network.NamedStates);
        return changed.Hold(Pattern.Create(genes.Length, gene => held[gene]));
    }

    /// <inheritdoc/>
    public override string ToString() => Name;

    /// <summary>An edit of one component's rule.</summary>
    /// <param name="Target">The component's first gene.</param>
    internal abstract record Change(int Target)
    {
        /// <summary>Edits the condition under which the rule aims at <paramref name="level"/> or higher.</summary>
        public abstract Formula Apply(Formula atLeast, int level, BooleanNetwork network);
    }

    /// <summary>Where a condition holds, the rule's value is kept within a range.</summary>
    internal sealed record Clamp(int Target, int Low, int High, Formula Where) : Change(Target)
    {
        public override Formula Apply(Formula atLeast, int level, BooleanNetwork network) =>
            level <= Low ? Where | atLeast : level > High ? !Where & atLeast : atLeast;
    }

    /// <summary>The rule sees one regulator, given by its first gene, at a fixed level.</summary>
    internal sealed record FixedRegulator(int Target, int Regulator, int Level) : Change(Target)
    {
        public override Formula Apply(Formula atLeast, int level, BooleanNetwork network) => atLeast.Size > ModelLimits.Terms
            ? atLeast
            : Formula.Of(new([.. atLeast.ToCode()]),
                gene => network.ComponentOf(gene).First == Regulator ? Formula.Constant(network.Genes[gene].Level <= Level) : Formula.Gene(gene));
    }
}
