using PbnStac.Control.Policies;
using PbnStac.Dynamics.Logic;
using PbnStac.Dynamics.Simulation;
using PbnStac.Learner.Networks;
using TorchSharp;
using static TorchSharp.torch;

namespace PbnStac.Learner.Sampled;

/// <summary>The <see cref="PolicyNetwork"/> as tensors, for training. A test holds the two to the same outputs.</summary>
/// <remarks>Its methods leave their tensors to the caller's <see cref="Torch.Scope"/>.</remarks>
internal sealed class PolicyModel : IDisposable
{
    // The embedding of a choice starts as a layer with this many inputs would. Fewer make it weigh more against the state at first.
    private const int EmbeddingFanIn = 16;

    private static readonly Scalar GateGain = PolicyShape.GateGain;

    private readonly Tensor[] parameters;

    public PolicyModel(PolicyShape shape, Device device, ulong seed)
    {
        Shape = shape;
        Device = device;
        var rng = new Rng(seed);
        parameters = [.. Enum.GetValues<PolicyPart>().Select(part => Initial(part, rng).DetachFromDisposeScope())];
    }

    public PolicyShape Shape { get; }

    public Device Device { get; }

    public IReadOnlyList<Tensor> Parameters => parameters;

    private Tensor this[PolicyPart part] => parameters[(int)part];

    public Tensor Encode(Experience examples)
    {
        var input = new float[examples.Count * Shape.Inputs];
        for (int row = 0; row < examples.Count; row++)
        {
            ReadOnlySpan<ulong> state = examples.PatternAt(row, Experience.State);
            ReadOnlySpan<ulong> goal = examples.PatternAt(row, Experience.Goal);
            Teacher.HintsAt(examples, row, out Span<ulong> planned, out Span<ulong> due);
            Span<float> line = input.AsSpan(row * Shape.Inputs, Shape.Inputs);
            for (int gene = 0; gene < Shape.Genes; gene++)
            {
                int value = Experience.SignOf(state, gene);
                int wanted = Experience.SignOf(goal, gene);
                Shape.Encode(line, gene, value, wanted, Bits.Get(planned, gene), Bits.Get(due, gene));
            }
        }
        return tensor(input, [examples.Count, Shape.Inputs], device: Device);
    }

    public Tensor Context(Tensor input) =>
        Dense(Dense(input, PolicyPart.First, PolicyPart.FirstBias).relu(), PolicyPart.Second, PolicyPart.SecondBias);

    public Tensor Correction(Tensor context) => Dense(context.relu(), PolicyPart.Value, PolicyPart.ValueBias).squeeze(1);

    /// <summary>[rows, branches, choices], where the earlier branches chose as in <paramref name="actions"/>, which rules those out.</summary>
    public Tensor Logits(Tensor input, Tensor context, Tensor actions)
    {
        long rows = actions.shape[0];
        Tensor gates = this[PolicyPart.OwnGates].Plus(this[PolicyPart.SharedGates]).mul(GateGain);
        Tensor gated = input.narrow(1, Shape.FirstGatedInput, PolicyShape.Gates * Shape.Genes).reshape(rows, PolicyShape.Gates, Shape.Genes);
        Tensor direct = cat([gated.mul(gates).sum(1), zeros(rows, Shape.Choices - Shape.Genes, device: Device)], 1);

        var logits = new Tensor[actions.shape[1]];
        for (int branch = 0; branch < logits.Length; branch++)
        {
            if (branch > 0)
            {
                Tensor earlier = actions.narrow(1, branch - 1, 1);
                context = context.Plus(this[PolicyPart.Chosen].index_select(0, earlier.squeeze(1)));
                direct = WithoutSwitch(direct, earlier);
            }
            logits[branch] = Dense(context.relu(), PolicyPart.Head, PolicyPart.HeadBias).Plus(direct);
        }
        return stack(logits, 1);
    }

    public void Dispose()
    {
        foreach (Tensor parameter in parameters) parameter.Dispose();
    }

    /// <summary>Rules out each row's choice, unless it is "none".</summary>
    private Tensor WithoutSwitch(Tensor logits, Tensor choice)
    {
        using Scalar none = Shape.None;
        Tensor masked = zeros(choice.shape, device: Device).masked_fill_(choice.lt(none), Torch.MaskedValue);
        return logits.scatter_add(1, choice, masked);
    }

    private Tensor Dense(Tensor input, PolicyPart matrix, PolicyPart bias) => input.matmul(this[matrix]).Plus(this[bias]);

    // The gates start open, so an untrained network follows the relaxed plan.
    private Tensor Initial(PolicyPart part, Rng rng)
    {
        var (rows, columns) = Shape.SizeOf(part);
        var values = new float[rows * columns];
        foreach (ref float value in values.AsSpan())
        {
            value = part switch
            {
                PolicyPart.First or PolicyPart.Second or PolicyPart.Head => (float)((2 * rng.Unit() - 1) / Math.Sqrt(rows)),
                PolicyPart.Chosen => (float)((2 * rng.Unit() - 1) / Math.Sqrt(EmbeddingFanIn)),
                PolicyPart.SharedGates => 1,
                _ => 0,
            };
        }
        return Torch.Parameter(values, [rows, columns], Device);
    }
}
