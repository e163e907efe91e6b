using PbnStac.Control.Problems;
using PbnStac.Dynamics.Simulation;
using PbnStac.Models;
using PbnStac.Storage;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>A Branching Dueling Q-Network: one branch for each allowed flip, each choosing a gene or none.</summary>
/// <remarks>Its methods leave their tensors to the caller's <see cref="Torch.Scope"/>.</remarks>
internal abstract class Bdq : IDisposable
{
    private readonly List<Tensor> parameters = [];
    private readonly Rng rng;
    private readonly Tensor barred;

    protected Bdq(Arena arena, Device device, ulong seed)
    {
        (Genes, Branches, Device, rng) = (arena.Network.Size, arena.MaxFlips, device, new Rng(seed));
        barred = tensor(Enumerable.Range(0, Genes).Select(gene => !arena.Flippable[gene]).ToArray(), device: device).DetachFromDisposeScope();
    }

    public int Genes { get; }

    public int Branches { get; }

    public Device Device { get; }

    public IReadOnlyList<Tensor> Parameters => parameters;

    public static Bdq Create(Arena arena, TrainingSettings settings, Device device)
    {
        using var scope = Torch.Scope();
        return settings.Preset == Preset.Paper ? new BilinearBdq(arena, settings, device) : new ConditionedBdq(arena, settings, device);
    }

    /// <summary>The input for some rows: the state and the goal as ±1 with 0 for a free gene, and 2 where they differ.</summary>
    public Tensor Encode(Experience rows, int first, int count, int state = Experience.State)
    {
        var input = new float[count * 3 * Genes];
        int words = NetworkState.WordCount(Genes);
        for (int row = 0; row < count; row++)
        {
            ReadOnlySpan<ulong> here = rows.PatternAt(first + row, state), goal = rows.PatternAt(first + row, Experience.Goal);
            Span<float> line = input.AsSpan(row * 3 * Genes, 3 * Genes);
            for (int g = 0; g < Genes; g++)
            {
                int w = g >> 6;
                int have = (int)(~here[words + w] >> g & 1) * (2 * (int)(here[w] >> g & 1) - 1),
                    want = (int)(~goal[words + w] >> g & 1) * (2 * (int)(goal[w] >> g & 1) - 1);
                (line[g], line[Genes + g], line[2 * Genes + g]) = (have, want, have * want & 2);
            }
        }
        return tensor(input, [count, 3 * Genes], device: Device);
    }

    /// <summary>
    /// The value of every choice in every branch, [rows, branches, genes + 1], where the earlier branches chose as in <paramref name="actions"/>.
    /// </summary>
    public abstract Tensor Values(Tensor input, Tensor actions);

    /// <summary>True for the choices that are ruled out, in the shape of <see cref="Values"/> or one that broadcasts to it.</summary>
    public abstract Tensor RuledOut(Tensor input, Tensor actions);

    /// <summary>The best allowed action in each row, [rows, branches].</summary>
    public abstract Tensor Greedy(Tensor input);

    /// <summary>The greedy actions for all rows, one after another.</summary>
    public int[] Act(Experience rows)
    {
        using var scope = Torch.Scope();
        using var noGrad = no_grad();
        return Greedy(Encode(rows, 0, rows.Rewards.Length)).to_type(ScalarType.Int32).cpu().data<int>().ToArray();
    }

    public void Dispose()
    {
        barred.Dispose();
        foreach (Tensor parameter in parameters) parameter.Dispose();
    }

    /// <summary>The genes that the limits forbid or that oscillate, [rows, genes + 1]; "none" is left open.</summary>
    protected Tensor Unusable(Tensor input) => cat(
        [input.narrow(1, 0, Genes).logical_not().logical_or(barred), zeros(input.shape[0], 1, ScalarType.Bool, Device)], 1);

    protected static Tensor Dueling(Tensor value, Tensor advantages) =>
        advantages.Plus(value.unsqueeze(2).Minus(advantages.mean([2], keepdim: true)));

    /// <summary>A parameter drawn uniformly within 1 / sqrt(<paramref name="inputs"/>), from the run's own seed.</summary>
    protected Tensor Parameter(int inputs, params long[] shape)
    {
        float[] values =
            [.. Enumerable.Range(0, (int)shape.Aggregate((a, b) => a * b)).Select(_ => (float)((2 * rng.Unit() - 1) / Math.Sqrt(inputs)))];
        parameters.Add(tensor(values, shape, device: Device).detach().requires_grad_(true).DetachFromDisposeScope());
        return parameters[^1];
    }

    protected Layer Dense(int inputs, int outputs) => new(Parameter(inputs, outputs, inputs), Parameter(inputs, outputs));

    protected sealed record Layer(Tensor Weight, Tensor Bias)
    {
        public Tensor Apply(Tensor input) => nn.functional.linear(input, Weight, Bias);
    }
}
