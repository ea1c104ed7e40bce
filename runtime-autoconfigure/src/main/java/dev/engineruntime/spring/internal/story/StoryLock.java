package dev.engineruntime.spring.internal.story;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;

/** Shows that a process is alive. The operating system frees the lock however its process ends. */
final class StoryLock {

    private final RandomAccessFile file;

    private StoryLock(RandomAccessFile file) {
        this.file = file;
    }

    /** The file also keeps back room for the process's last line. */
    static StoryLock take(StoryName process) throws IOException {
        OwnerOnlyFiles.replaceWithEmptyFile(process.lock());
        RandomAccessFile file = new RandomAccessFile(process.lock().toFile(), "rw");
        boolean taken = false;
        try {
            file.write(new byte[StoryLines.MOST_BYTES]);
            file.getChannel().lock();
            taken = true;
            return new StoryLock(file);
        } finally {
            if (!taken) {
                file.close();
                Files.deleteIfExists(process.lock());
            }
        }
    }

    /** Synchronized, because a JVM cannot hold two locks on one file, not even shared ones. */
    static synchronized boolean isHeld(StoryName process) throws IOException {
        boolean exists = Files.isRegularFile(process.lock(), LinkOption.NOFOLLOW_LINKS);
        // Closing any handle of a file frees all the locks that this process has on it.
        if (!exists || process.isOfThisJvm()) {
            return exists;
        }
        // A shared lock, so that two processes which both check do not take each other for the owner.
        try (FileChannel channel = FileChannel.open(process.lock())) {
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
