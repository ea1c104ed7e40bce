package dev.engineruntime.spring.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.engineruntime.internal.text.Secrets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/**
 * Empties a process's pipe into the log on a thread of its own, and keeps its last lines. It reads only what is there:
 * a blocking read could not be interrupted, and would hang for as long as any grandchild held the pipe.
 */
final class ProcessOutput {

    private static final int LONGEST_LINE = 8192;
    private static final int TAIL_LINES = 10;
    private static final int TAIL_CHARACTERS = 1500;
    private static final long SHORTEST_IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(1);
    private static final long LONGEST_IDLE_NANOS = TimeUnit.MILLISECONDS.toNanos(32);
    private static final long SHORTAGE_PAUSE_MILLIS = 10;
    private static final long LAST_OUTPUT_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

    private final InputStream pipe;
    private final ProcessLog log;
    private final byte[] chunk = new byte[16_384];
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();
    private final Deque<String> lastLines = new ArrayDeque<>();
    private final BlockingQueue<CountDownLatch> waiting = new LinkedBlockingQueue<>();
    private final Thread reader;
    private volatile boolean closed;
    private boolean overlong;

    ProcessOutput(Process process, ProcessLog log) {
        this.pipe = process.getInputStream();
        this.log = log;
        this.reader = log.thread("output", this::read);
        reader.start();
    }

    /** A sentence to append to the exit code. Masked before it is cut, so that no secret loses its key. */
    String tail() throws InterruptedException {
        CountDownLatch caughtUp = new CountDownLatch(1);
        waiting.add(caughtUp);
        if (!caughtUp.await(1, TimeUnit.SECONDS)) {
            log.warn("The last output could not be read in time");
        }
        String tail;
        synchronized (lastLines) {
            tail = Secrets.mask(String.join("\n", lastLines));
        }
        return tail.isEmpty()
                ? ""
                : ". Its last output:\n" + tail.substring(Math.max(0, tail.length() - TAIL_CHARACTERS));
    }

    /** Reads what is left, and closes the pipe. */
    void close() throws InterruptedException {
        closed = true;
        waiting.add(new CountDownLatch(0));
        reader.join();
    }

    // When its own child ends, the JDK closes the pipe, and a server behind a wrapper script dies of its next line. It
    // takes the stream's monitor to do so. Holding that keeps the pipe open until the whole family has ended.
    private void read() {
        try (pipe) {
            synchronized (pipe) {
                long idle = SHORTEST_IDLE_NANOS;
                while (!closed) {
                    try {
                        idle = readOnce() ? 0 : Math.min(LONGEST_IDLE_NANOS, idle * 2 + SHORTEST_IDLE_NANOS);
                        CountDownLatch caller = waiting.poll(idle, TimeUnit.NANOSECONDS);
                        if (caller != null) {
                            readRest();
                            caller.countDown();
                        }
                    } catch (OutOfMemoryError shortage) {
                        // Lines may be lost. Ending here would close the pipe, and so end the process.
                        Thread.sleep(SHORTAGE_PAUSE_MILLIS);
                    }
                }
                readRest();
            }
        } catch (IOException | InterruptedException gone) {
            // There is nothing more to read either way.
        }
    }

    // Not for ever: a grandchild may still be writing.
    private void readRest() {
        long began = System.nanoTime();
        boolean more = true;
        while (more && System.nanoTime() - began < LAST_OUTPUT_NANOS) {
            more = readOnce();
        }
        endLine();
    }

    private boolean readOnce() {
        try {
            int available = pipe.available();
            int read = available == 0 ? 0 : pipe.read(chunk, 0, Math.min(available, chunk.length));
            for (int i = 0; i < read; i++) {
                take(chunk[i]);
            }
            return read > 0;
        } catch (IOException alreadyClosed) {
            return false;
        }
    }

    private void take(byte next) {
        if (next == '\n' || next == '\r') {
            endLine();
        } else if (line.size() < LONGEST_LINE) {
            line.write(next);
        } else {
            overlong = true;
        }
    }

    private void endLine() {
        if (line.size() > 0) {
            String text = line.toString(UTF_8) + (overlong ? "…" : "");
            log.line(text);
            synchronized (lastLines) {
                lastLines.add(text);
                if (lastLines.size() > TAIL_LINES) {
                    lastLines.removeFirst();
                }
            }
        }
        line.reset();
        overlong = false;
    }
}
