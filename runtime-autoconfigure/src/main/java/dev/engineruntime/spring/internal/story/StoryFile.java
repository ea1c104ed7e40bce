package dev.engineruntime.spring.internal.story;

import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * The file of the present process, for one thread. It is appended to with no buffer, so what is written survives SIGKILL.
 * When it is full, a shorter one takes its place in one step. What a failed write has left out goes into the next one.
 */
final class StoryFile {

    static final int EVENTS_KEPT = 100;

    /** With a draft of 102 longest lines, and the lock file, that stays under 1 MiB. */
    private static final int MOST_BYTES = 512 * 1024;

    private final StoryName name;
    private final byte[] header;
    private final Deque<byte[]> events = new ArrayDeque<>();
    private int unwritten;
    private boolean torn;
    private @Nullable StoryLock lock;

    StoryFile(StoryName name, byte[] header) {
        this.name = name;
        this.header = header;
    }

    void add(byte[] event) {
        events.add(event);
        if (events.size() > EVENTS_KEPT) {
            events.remove();
        }
        unwritten = Math.min(unwritten + 1, events.size());
    }

    /** Writes the events that were added, and then the state. */
    void write(byte[] state) throws IOException {
        // The lock is taken again if somebody has emptied the directory.
        if (lock == null || !Files.exists(name.lock())) {
            unlock();
            OwnerOnlyFiles.createDirectories(name.directory());
            lock = StoryLock.take(name);
        }
        byte[] news = join(torn ? new byte[] {'\n'} : new byte[0], unwritten, state);
        long size = name.story().toFile().length();
        // Room is left for the last line.
        if (size == 0 || size + news.length > MOST_BYTES - StoryLines.MOST_BYTES) {
            replace(join(header, events.size(), state));
        } else {
            append(news);
        }
        unwritten = 0;
    }

    /** On a full disk, the state alone goes into the room that the lock has kept, so that a stop is not taken for a kill. */
    void close(byte[] state) throws IOException {
        try {
            write(state);
        } catch (IOException full) {
            if (lock != null && Files.exists(name.story())) {
                lock.freeItsRoom();
                append(join(new byte[] {'\n'}, 0, state));
            }
            throw full;
        } finally {
            unlock();
        }
    }

    private void unlock() throws IOException {
        StoryLock held = lock;
        lock = null;
        if (held != null) {
            held.release();
            Files.deleteIfExists(name.lock());
        }
    }

    private byte[] join(byte[] first, int newestEvents, byte[] state) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        bytes.writeBytes(first);
        events.stream().skip(events.size() - newestEvents).forEach(bytes::writeBytes);
        bytes.writeBytes(state);
        return bytes.toByteArray();
    }

    private void append(byte[] bytes) throws IOException {
        torn = true;
        try (OutputStream out = new FileOutputStream(name.story().toFile(), true)) {
            out.write(bytes);
        }
        torn = false;
    }

    private void replace(byte[] bytes) throws IOException {
        try {
            OwnerOnlyFiles.replaceWithEmptyFile(name.draft());
            try (FileOutputStream out = new FileOutputStream(name.draft().toFile())) {
                out.write(bytes);
                // Or a power cut could leave an empty file in place of a whole one.
                out.getFD().sync();
            }
            Files.move(name.draft(), name.story(), StandardCopyOption.ATOMIC_MOVE);
            torn = false;
        } finally {
            Files.deleteIfExists(name.draft());
        }
    }
}
