using System.Collections.Concurrent;
using System.Diagnostics.Tracing;
using System.Runtime.CompilerServices;

namespace PbnStac.Product.Tests.Training;

/// <summary>Learns from the runtime's events which objects were left to their finalizers.</summary>
internal sealed class FinalizerLog : EventListener
{
    private const EventKeywords GarbageCollection = (EventKeywords)1;

    private readonly BlockingCollection<Type> finalized = [];

    /// <summary>The types of the objects that have become garbage since the last call.</summary>
    public List<Type> Take()
    {
        // Events arrive late but in order, so a marker that is finalized last shows when all have come.
        Collect();
        DropMarker();
        Collect();
        return [.. finalized.GetConsumingEnumerable(LocalRun.Stop).TakeWhile(type => type != typeof(Marker))];
    }

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == "Microsoft-Windows-DotNETRuntime") EnableEvents(eventSource, EventLevel.Verbose, GarbageCollection);
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        if (eventData is { EventName: "FinalizeObject", Payload: [IntPtr handle, ..] })
            finalized.Add(Type.GetTypeFromHandle(RuntimeTypeHandle.FromIntPtr(handle))!);
    }

    private static void Collect()
    {
        GC.Collect();
        GC.WaitForPendingFinalizers();
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void DropMarker() => GC.KeepAlive(new Marker());

    private sealed class Marker
    {
        ~Marker() => GC.KeepAlive(this);
    }
}
