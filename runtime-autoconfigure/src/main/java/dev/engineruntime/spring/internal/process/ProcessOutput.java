package dev.engineruntime.spring.internal.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.engineruntime.internal.text.Secrets;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;

/**
 * Empties a process's pipe into the log, and keeps its last lines. It reads only what is there: a blocking read could
 * not be interrupted, and would hang for as long as any grandchild held the pipe.
 */
final class ProcessOutput {

    private static final int LONGEST_LINE = 8192;
    private static final int TAIL_LINES = 10;
    private static final int TAIL_CHARACTERS = 1500;
    private static final long LONGEST_IDLE_MILLIS = 32;

    private final InputStream pipe;
    private final ProcessLog log;
    private final byte[] chunk = new byte[16_384];
    private final ByteArrayOutputStream line = new ByteArrayOutputStream();
    private final Deque<String> lastLines = new ArrayDeque<>();
    private boolean overlong;

    ProcessOutput(Process process, ProcessLog log) {
        this.pipe = process.getInputStream();
        this.log = log;
    }

    void pumpWhile(BooleanSupplier condition) throws InterruptedException {
        long idleMillis = 1;
        while (condition.getAsBoolean()) {
            if (pumpOnce()) {
                idleMillis = 1;
            } else {
                Thread.sleep(idleMillis);
                idleMillis = Math.min(LONGEST_IDLE_MILLIS, idleMillis * 2);
            }
        }
    }

    /** Reads what is left, but not for ever: a grandchild may still be writing. */
    void pumpRest(long nanos) {
        long began = System.nanoTime();
        boolean more = true;
        while (more && System.nanoTime() - began < nanos) {
            more = pumpOnce();
        }
        endLine();
    }

    synchronized boolean pumpOnce() {
        try {
            int available = pipe.available();
            int read = available == 0 ? 0 : pipe.read(chunk, 0, Math.min(available, chunk.length));
            for (int i = 0; i < read; i++) {
                take(chunk[i]);
            }
            return read > 0;
        } catch (IOException closed) {
            return false;
        }
    }

    /** A sentence to append to the exit code. Masked before it is cut, so that no secret loses its key. */
    synchronized String tail() {
        String tail = Secrets.mask(String.join("\n", lastLines));
        return tail.isEmpty()
                ? ""
                : ". Its last output:\n" + tail.substring(Math.max(0, tail.length() - TAIL_CHARACTERS));
    }

    void close() {
        pumpRest(TimeUnit.MILLISECONDS.toNanos(50));
        try {
            pipe.close();
        } catch (IOException alreadyGone) {
            // There is nothing more to read either way.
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

    private synchronized void endLine() {
        if (line.size() > 0) {
            String text = line.toString(UTF_8) + (overlong ? "…" : "");
            log.line(text);
            lastLines.add(text);
            if (lastLines.size() > TAIL_LINES) {
                lastLines.removeFirst();
            }
        }
        line.reset();
        overlong = false;
    }
}
