package dev.engineruntime.spring.internal.story;

import dev.engineruntime.internal.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** How much of a kind of memory is in use, in bytes. A limit of zero means that none is known. */
record MemoryUse(long used, long limit) {

    static final Path CGROUP = Path.of("/sys/fs/cgroup");

    private static final MemoryUse UNKNOWN = new MemoryUse(0, 0);
    /** Version 1 of cgroups gives a huge number for no limit. */
    private static final long NO_LIMIT = 1L << 60;

    private static final long MIB = 1 << 20;

    static MemoryUse ofHeap() {
        Runtime jvm = Runtime.getRuntime();
        return new MemoryUse(jvm.totalMemory() - jvm.freeMemory(), jvm.maxMemory());
    }

    /** The working set, as the kubelet counts it: without the files that the kernel can drop from its cache. */
    static MemoryUse ofContainer(Path cgroup) {
        MemoryUse ofVersion2 = read(cgroup, "memory.current", "memory.max", "inactive_file ");
        return ofVersion2.limit > 0
                ? ofVersion2
                : read(
                        cgroup.resolve("memory"),
                        "memory.usage_in_bytes",
                        "memory.limit_in_bytes",
                        "total_inactive_file ");
    }

    static MemoryUse from(StoredFields stored) {
        return new MemoryUse(stored.number("used"), stored.number("limit"));
    }

    void putInto(Json line, String name) {
        line.put(name, limit > 0 ? Json.object().put("used", used).put("limit", limit) : null);
    }

    boolean isFullerThan(double share) {
        return limit > 0 && used >= limit * share;
    }

    String inWords() {
        return used / MIB + " of " + limit / MIB + " MiB";
    }

    private static MemoryUse read(Path folder, String usage, String limit, String droppable) {
        try {
            long most = Long.parseLong(Files.readString(folder.resolve(limit)).trim());
            if (most >= NO_LIMIT) {
                return UNKNOWN;
            }
            long used = Long.parseLong(Files.readString(folder.resolve(usage)).trim());
            for (String line : Files.readAllLines(folder.resolve("memory.stat"))) {
                used -= line.startsWith(droppable) ? Long.parseLong(line.substring(droppable.length())) : 0;
            }
            return new MemoryUse(Math.max(0, used), most);
        } catch (IOException | NumberFormatException noLimit) {
            return UNKNOWN;
        }
    }
}
