using System.Buffers;

namespace PbnStac.Silo.Redis;

/// <summary>Sends what is written to it as numbered pieces, and blocks the writer while too many are on their way.</summary>
/// <param name="send">Is given each piece's number and bytes.</param>
/// <param name="mostBytes">What goes beyond is counted, but not sent.</param>
internal sealed class PieceWriter(Func<int, ReadOnlyMemory<byte>, Task> send, int mostBytes) : IBufferWriter<byte>
{
    // With its header a piece fits a block of 1 MiB in Redis's allocator. Other commands, such as heartbeats, wait for the pieces on their way.
    private const int PieceBytes = (1 << 20) - 64;

    /// <summary>More make better use of a link with a long delay.</summary>
    public const int PiecesAtOnce = 4;

    private readonly Queue<(Task Sent, byte[] Buffer)> onTheirWay = [];
    private Memory<byte> free;
    private byte[]? buffer;
    private int used;

    public int Pieces { get; private set; }

    public long Bytes { get; private set; }

    public void Advance(int count)
    {
        free = free[count..];
        used += count;
        Bytes += count;
    }

    public Memory<byte> GetMemory(int sizeHint = 0)
    {
        if (free.Length >= Math.Max(1, sizeHint)) return free;
        SendPiece();
        WaitUntil(PiecesAtOnce - 1);
        int size = Math.Max(PieceBytes, sizeHint);
        buffer = ArrayPool<byte>.Shared.Rent(size);
        free = buffer.AsMemory(0, size);
        return free;
    }

    public Span<byte> GetSpan(int sizeHint = 0) => GetMemory(sizeHint).Span;

    /// <summary>Sends the last piece, and waits until all have arrived.</summary>
    public void Complete()
    {
        SendPiece();
        WaitUntil(0);
    }

    private void SendPiece()
    {
        if (buffer is null) return;
        onTheirWay.Enqueue((Bytes <= mostBytes ? send(Pieces++, buffer.AsMemory(0, used)) : Task.CompletedTask, buffer));
        buffer = null;
        used = 0;
    }

    // After a failure the buffers are not given back, since they may still be being read.
    private void WaitUntil(int left)
    {
        while (onTheirWay.Count > left)
        {
            var (sent, done) = onTheirWay.Dequeue();
            sent.GetAwaiter().GetResult();
            ArrayPool<byte>.Shared.Return(done);
        }
    }
}
