using System.Buffers.Text;
using System.Diagnostics.CodeAnalysis;

namespace MinNorm.Core;

/// <summary>
/// Builds zero-terminated text in place. It allocates nothing, so errors cause no garbage collection either.
/// </summary>
internal ref struct MessageWriter(Span<byte> buffer)
{
    private Span<byte> _rest = buffer;

    /// <summary>
    /// Appends the text, with its first # replaced by the first number and any later one by the second.
    /// </summary>
    [UnscopedRef]
    public ref MessageWriter Write(string text, long first = 0, long second = 0)
    {
        Span<byte> digits = stackalloc byte[20];
        foreach (char letter in text)
        {
            int length = 1;
            digits[0] = (byte)letter;
            if (letter == '#')
            {
                Utf8Formatter.TryFormat(first, digits, out length);
                first = second;
            }

            Write(digits[..length]);
        }

        return ref this;
    }

    /// <summary>Appends text up to its terminating zero, as far as there is room.</summary>
    public void Write(scoped ReadOnlySpan<byte> text)
    {
        for (int i = 0; i < text.Length && text[i] != 0 && _rest.Length > 1; i++)
        {
            _rest[0] = text[i];
            _rest = _rest[1..];
        }

        _rest[0] = 0;
    }
}
