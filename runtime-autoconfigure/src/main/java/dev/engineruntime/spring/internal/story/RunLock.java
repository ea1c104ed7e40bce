package dev.engineruntime.spring.internal.story;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;

/** Shows that a run is alive. The operating system frees the lock however its process ends. */
final class RunLock {

    private final RandomAccessFile file;

    private RunLock(RandomAccessFile file) {
        this.file = file;
    }

    /** The file also keeps back room for the run's last line. */
    static RunLock take(RunName run) throws IOException {
        OwnerOnly.replaceWithEmptyFile(run.lock());
        RandomAccessFile file = new RandomAccessFile(run.lock().toFile(), "rw");
        boolean taken = false;
        try {
            file.write(new byte[Lines.MOST_BYTES]);
            file.getChannel().lock();
            taken = true;
            return new RunLock(file);
        } finally {
            if (!taken) {
                file.close();
                Files.deleteIfExists(run.lock());
            }
        }
    }

    /** Synchronized, because two looks from one JVM would collide. */
    static synchronized boolean isHeld(RunName run) throws IOException {
        boolean exists = Files.isRegularFile(run.lock(), LinkOption.NOFOLLOW_LINKS);
        // Closing any handle of a file frees all the locks that this process has on it.
        if (!exists || run.isOfThisJvm()) {
            return exists;
        }
        // Shared, so that one who looks is not taken for the owner by another.
        try (FileChannel channel = FileChannel.open(run.lock())) {
            return channel.tryLock(0, Long.MAX_VALUE, true) == null;
        } catch (NoSuchFileException justEnded) {
            return false;
        } catch (OverlappingFileLockException cannotTell) {
            return true;
        }
    }

    void freeItsRoom() throws IOException {
        file.setLength(0);
    }

    void release() throws IOException {
        file.close();
    }
}
