using PbnStac.Models;
using PbnStac.Storage;
using TorchSharp;
using static TorchSharp.torch;

namespace PbnStac.Learner.Networks;

/// <summary>What every use of TorchSharp here has to get right.</summary>
/// <remarks>
/// A number passed to a tensor operation becomes a temporary <see cref="Scalar"/>, which a garbage collection may free
/// during the native call. So every scalar is held in a field or a using, and only overloads that take them all are called.
/// </remarks>
internal static class Torch
{
    public static readonly Scalar Zero = 0, One = 1, MinusOne = -1;

    /// <summary>Given to a choice that is ruled out, so that neither a maximum nor a softmax takes it.</summary>
    public static readonly Scalar MaskedValue = -1e9;

    [ThreadStatic]
    private static bool isThreadReady;

    /// <summary>A scope that frees the tensors made in it. The networks are too small to gain from threads of libtorch's own.</summary>
    public static IDisposable Scope()
    {
        if (!isThreadReady) set_num_threads(1);
        isThreadReady = true;
        return NewDisposeScope();
    }

    /// <exception cref="InputException">CUDA was asked for and there is none.</exception>
    public static Device DeviceFor(DeviceChoice choice)
    {
        if (choice == DeviceChoice.Cpu) return CPU;
        if (cuda.is_available()) return CUDA;
        if (choice == DeviceChoice.Auto) return CPU;
        throw new InputException("--device cuda: no CUDA device is available to this build. Use --device cpu, or a build with CUDA.");
    }

    public static string NameOf(Device device) => device.type == DeviceType.CUDA ? "cuda" : "cpu";

    /// <summary>A parameter in libtorch's own memory. A .NET array has any alignment, and with it some sums would differ in their last bit.</summary>
    public static Tensor Parameter(float[] values, long[] shape, Device device) =>
        tensor(values, shape, device: device).clone().detach().requires_grad_(true);

    public static Tensor Plus(this Tensor a, Tensor b) => a.add(b, One);

    public static Tensor Minus(this Tensor a, Tensor b) => a.add(b, MinusOne);

    public static float[] ToFloats(IEnumerable<Tensor> tensors)
    {
        using var scope = Scope();
        Span<byte> bytes = cat([.. tensors.Select(tensor => tensor.detach().flatten())]).cpu().bytes;
        return System.Runtime.InteropServices.MemoryMarshal.Cast<byte, float>(bytes).ToArray();
    }

    /// <exception cref="InputException">The numbers do not fit the tensors.</exception>
    public static void Fill(IReadOnlyList<Tensor> tensors, float[] values)
    {
        if (tensors.Sum(tensor => tensor.numel()) != values.Length)
            throw new InputException("The stored weights do not fit the network of this run.");
        using var scope = Scope();
        using var noGrad = no_grad();
        Tensor all = tensor(values);
        long start = 0;
        foreach (Tensor part in tensors)
        {
            part.copy_(all.narrow(0, start, part.numel()).view(part.shape));
            start += part.numel();
        }
    }
}
