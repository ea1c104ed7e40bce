package dev.engineruntime.internal.report;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** A map by id whose changed copy shares nearly all of it, so that a snapshot costs little however large it is. */
final class ImmutableIndex<V> {

    private static final int BITS = 4;
    private static final int WIDTH = 1 << BITS;

    /** A node is {@code null}, an entry, or an array of nodes that the next bits of the hash choose among. */
    private final @Nullable Object root;

    ImmutableIndex() {
        this(null);
    }

    private ImmutableIndex(@Nullable Object root) {
        this.root = root;
    }

    boolean isEmpty() {
        return root == null;
    }

    @Nullable
    V get(String id) {
        Object node = root;
        for (int shift = 0; node instanceof Object[] branch; shift += BITS) {
            node = branch[place(id, shift)];
        }
        for (Entry entry = (Entry) node; entry != null; entry = entry.sameHash()) {
            if (entry.id().equals(id)) {
                return valueOf(entry);
            }
        }
        return null;
    }

    /** A copy in which the id has this value, or none. */
    ImmutableIndex<V> with(String id, @Nullable V value) {
        return new ImmutableIndex<>(with(root, id, value, 0));
    }

    /** In no particular order, and lazily. */
    Stream<V> values() {
        return StreamSupport.stream(new Values(), false);
    }

    private static @Nullable Object with(@Nullable Object node, String id, @Nullable Object value, int shift) {
        @Nullable Object[] branch;
        if (node instanceof Object[] shared) {
            branch = shared.clone();
        } else if (node instanceof Entry other && other.id().hashCode() != id.hashCode()) {
            if (value == null) {
                return other;
            }
            branch = new Object[WIDTH];
            branch[place(other.id(), shift)] = other;
        } else {
            Entry rest = without((Entry) node, id);
            return value == null ? rest : new Entry(id, value, rest);
        }
        branch[place(id, shift)] = with(branch[place(id, shift)], id, value, shift + BITS);
        return value == null && Stream.of(branch).allMatch(Objects::isNull) ? null : branch;
    }

    private static @Nullable Entry without(@Nullable Entry chain, String id) {
        Entry kept = null;
        for (Entry entry = chain; entry != null; entry = entry.sameHash()) {
            kept = entry.id().equals(id) ? kept : new Entry(entry.id(), entry.value(), kept);
        }
        return kept;
    }

    private static int place(String id, int shift) {
        return (id.hashCode() >>> shift) & (WIDTH - 1);
    }

    @SuppressWarnings("unchecked") // Only with() makes entries.
    private V valueOf(Entry entry) {
        return (V) entry.value();
    }

    private final class Values extends Spliterators.AbstractSpliterator<V> {

        private final Deque<Object> open = new ArrayDeque<>(WIDTH);

        Values() {
            super(Long.MAX_VALUE, ORDERED);
            if (root != null) {
                open.push(root);
            }
        }

        @Override
        public boolean tryAdvance(Consumer<? super V> action) {
            for (Object node = open.poll(); node != null; node = open.poll()) {
                if (node instanceof Entry entry) {
                    if (entry.sameHash() != null) {
                        open.push(entry.sameHash());
                    }
                    action.accept(valueOf(entry));
                    return true;
                }
                for (Object child : (Object[]) node) {
                    if (child != null) {
                        open.push(child);
                    }
                }
            }
            return false;
        }
    }

    private record Entry(String id, Object value, @Nullable Entry sameHash) {}
}
