package dev.engineruntime.spring.internal.story;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.internal.text.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.util.FileSystemUtils;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.json.JsonMapper;

/** What is written to the directory, and what is made of it. */
class StoryFilesTest {

    private static final Instant NOON = Instant.parse("2026-01-01T12:00:00Z");
    private static final MemoryUse NONE = new MemoryUse(0, 0);

    @TempDir
    Path folder;

    // Never change that story: it is what a released version has left on somebody's disk.
    @Test
    void aFileOfVersion1IsRead() throws IOException {
        Path released = Path.of("src/test/resources/story-version-1");
        try (Stream<Path> files = Files.list(released)) {
            Path story = files.filter(file -> file.toString().endsWith(".jsonl"))
                    .findFirst()
                    .orElseThrow();
            Files.copy(story, folder.resolve(story.getFileName()));
        }
        JsonMapper mapper = JsonMapper.shared();
        JsonNode expected = mapper.readTree(released.resolve("expected.json"));
        JsonNode actual =
                mapper.readTree(mapper.writeValueAsString(only().report(null).map()));
        assertThat(expected.propertyNames()).contains("end", "lastFailure", "timeline");
        assertThat(expected.properties())
                .allSatisfy(field -> assertThat(actual.get(field.getKey())).isEqualTo(field.getValue()));
    }

    // Nor these.
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
        stopped | STOPPED | It stopped in good order.
        failed | FAILED | module 'relay' escalated. The application then closed.
        killed-while-stopping | KILLED_WHILE_STOPPING | its container used 500 of 512 MiB
        crashed | CRASHED | The JVM crashed with OutOfMemory
        full-heap | KILLED | It ended with no shutdown
        """)
    void everyEndingOfVersion1IsRead(String name, Ending.Kind kind, String words) throws IOException {
        FileSystemUtils.copyRecursively(Path.of("src/test/resources/story-version-1-endings", name), folder);

        assertThat(only().ending().kind()).isEqualTo(kind);
        assertThat(only().ending().message()).contains(words);
    }

    @Test
    void aRunStaysUnderOneMibAndKeepsItsLast100EventsHoweverLongTheyAre() throws IOException {
        StoryName name = StoryName.fresh(folder);
        StoryFile file = new StoryFile(name, StoryLines.encode(PreviousProcess.header(List.of())));
        String longest = "\u0001茶😀".repeat(500);
        long largest = 0;
        long shortened = 0;
        for (int sequence = 1; sequence <= 1000; sequence++) {
            long before = name.story().toFile().length();
            file.add(StoryLines.encode(event(sequence).put("detail", longest)));
            file.write(state(NOON, ProcessState.Stage.RUNNING));
            long after = Files.size(name.story());
            // For a moment, the file and the one that replaces it are both there.
            largest = Math.max(largest, Files.size(name.lock()) + after + (after < before ? before : 0));
            shortened += after < before ? 1 : 0;
        }
        file.close(state(NOON, ProcessState.Stage.CLOSED));

        assertThat(shortened).isPositive();
        assertThat(largest).isLessThanOrEqualTo(1 << 20);
        JsonNode timeline =
                JsonMapper.shared().valueToTree(only().report(null).map()).get("timeline");
        assertThat(timeline.findValues("sequence").stream().map(JsonNode::asLong))
                .containsExactlyElementsOf(
                        LongStream.rangeClosed(901, 1000).boxed().toList());
        assertThat(timeline.at("/0/message").asString())
                .startsWith("Event: \u0001茶😀")
                .endsWith("…");
    }

    @Test
    void theFiveThatWereSeenLastAreKeptAndTheRestIsDeletedWithItsLeftovers() throws IOException {
        for (int minute = 0; minute < 8; minute++) {
            StoryName run = runAt(NOON.plusSeconds(60L * minute));
            // The first to start lives longest.
            Files.write(
                    run.story(),
                    state(run.startedAt().plusSeconds(minute == 0 ? 3600 : 1), ProcessState.Stage.RUNNING));
            Files.createFile(run.lock());
            Files.createFile(run.draft());
        }
        Files.createFile(runAt(NOON.minusSeconds(1)).lock());

        StoryDirectory found = read();
        found.tidy();

        assertThat(found.previousRuns().stream().map(run -> run.name().startedAt()))
                .containsExactlyElementsOf(Stream.of(0, 7, 6, 5, 4)
                        .map(minute -> NOON.plusSeconds(60L * minute))
                        .toList());
        assertThat(folder.toFile().list()).hasSize(5).allMatch(file -> file.endsWith(".jsonl"));
    }

    @Test
    void aForeignFileAndOneOfALaterFormatAreLeftAlone() throws IOException {
        String body = "{\"engineStory\":2,\"type\":\"state\"";
        CRC32 checksum = new CRC32();
        checksum.update(body.getBytes(UTF_8));
        Map<Path, String> strangers = Map.of(
                folder.resolve("notes.txt"),
                "mine",
                runAt(NOON.minusSeconds(1)).story(),
                "{\"some\": \"other program\"}\n",
                runAt(NOON.minusSeconds(2)).story(),
                body + ",\"crc\":\"%08x\"}\n".formatted(checksum.getValue()),
                runAt(NOON.minusSeconds(3)).story(),
                "{\"engineStory\":12,\"no checksum\":true}\n");
        for (Map.Entry<Path, String> stranger : strangers.entrySet()) {
            Files.writeString(stranger.getKey(), stranger.getValue());
        }
        Path link = Files.createSymbolicLink(runAt(NOON.minusSeconds(4)).story(), folder.resolve("notes.txt"));
        for (int second = 0; second < 6; second++) {
            Files.write(runAt(NOON.plusSeconds(second)).story(), state(NOON, ProcessState.Stage.CLOSED));
        }

        StoryDirectory found = read();
        found.tidy();

        assertThat(found.previousRuns()).hasSize(5);
        assertThat(found.foreignFiles()).hasSize(5).contains("notes.txt");
        assertThat(link).isSymbolicLink();
        strangers.forEach((file, content) -> assertThat(file).hasContent(content));
    }

    @Test
    void aDirectoryThatWasCleanedIsFilledAgain() throws IOException {
        StoryName name = StoryName.fresh(folder.resolve("inner"));
        StoryFile file = new StoryFile(name, StoryLines.encode(PreviousProcess.header(List.of())));
        file.add(StoryLines.encode(event(1)));
        file.write(state(NOON, ProcessState.Stage.RUNNING));
        for (Path path : List.of(name.story(), name.lock(), name.directory())) {
            Files.delete(path);
        }
        file.write(state(NOON, ProcessState.Stage.RUNNING));
        assertThat(StoryLock.isHeld(name)).isTrue();
        assertThat(name.story()).content().contains("\"sequence\":1");
        file.close(state(NOON, ProcessState.Stage.CLOSED));
    }

    @ParameterizedTest
    @CsvSource({
        "this run's, 61, 70, crashed",
        "an earlier run's, -5, 70, killed",
        "that of a later run which crashed before it could record, 75, 3, killed"
    })
    void anErrorFileCountsOnlyIfItsTimesFit(String whose, int writtenAt, int uptime, String end) throws IOException {
        Path errors = Files.writeString(folder.resolve("hs_err_pid1.log"), """
                #
                # A fatal error has been detected by the Java Runtime Environment:
                #  SIGSEGV (0xb) at pc=0x00007f, pid=1, tid=7
                Command Line: -Dpassword=hunter2
                Time: Thu Jan  1 12:01:01 2026 UTC elapsed time: %d.25 seconds
                """.formatted(uptime));
        Files.setLastModifiedTime(errors, FileTime.from(NOON.plusSeconds(writtenAt)));
        Files.writeString(
                runAt(NOON).story(),
                new String(StoryLines.encode(PreviousProcess.header(List.of("-XX:ErrorFile=" + errors))), UTF_8)
                        + new String(state(NOON.plusSeconds(60), ProcessState.Stage.RUNNING), UTF_8));

        assertThat(only().ending().code()).as(whose).isEqualTo(end);
        assertThat(read().foreignFiles()).isEmpty();
        read().tidy();
        Files.delete(errors);
        assertThat(only().ending().code()).as("once the file is gone").isEqualTo(end);
        assertThat(runAt(NOON).story()).content().doesNotContain("hunter2");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            500 | 10 | It may have been killed for lack of memory: when it was last seen, its container used 500 of 512 MiB.
            300 | 99 | It may have run out of heap: when it was last seen, its heap held 99 of 100 MiB.
            420 | 99 | It may have been killed for lack of memory: when it was last seen, its container used 420 of 512 MiB.
            300 | 10 | as it does on SIGKILL.
            """)
    void aLackOfMemoryIsAGuessThatGivesItsEvidence(long container, long heap, String ending) throws IOException {
        ProcessState last = new ProcessState(
                NOON,
                ProcessState.Stage.RUNNING,
                null,
                null,
                StoredFields.NONE,
                0,
                new MemoryUse(heap << 20, 100 << 20),
                new MemoryUse(container << 20, 512 << 20),
                StoredFields.NONE);
        Files.write(runAt(NOON).story(), StoryLines.encode(last.toLine()));
        assertThat(only().ending().code()).isEqualTo("killed");
        assertThat(only().ending().message()).endsWith(ending);
        assertThat(Ending.of(last, null, /* exitsOnFullHeap= */ true).message().contains("heap"))
                .isEqualTo(ending.contains("heap"));
    }

    @ParameterizedTest
    @CsvSource({
        "., memory.current, memory.max, 1000, 600, 1000",
        "., memory.current, memory.max, max, 0, 0",
        "memory, memory.usage_in_bytes, memory.limit_in_bytes, 1000, 700, 1000",
        "memory, memory.usage_in_bytes, memory.limit_in_bytes, 9223372036854771712, 0, 0"
    })
    void aContainersMemoryLeavesOutTheFileCache(
            String inner, String usageFile, String limitFile, String written, long used, long limit)
            throws IOException {
        Path cgroup = Files.createDirectories(folder.resolve(inner));
        Files.writeString(cgroup.resolve(usageFile), "900\n");
        Files.writeString(cgroup.resolve(limitFile), written + "\n");
        Files.writeString(cgroup.resolve("memory.stat"), "anon 5\ninactive_file 300\ntotal_inactive_file 200\n");
        assertThat(MemoryUse.ofContainer(folder)).isEqualTo(new MemoryUse(used, limit));
    }

    private StoryName runAt(Instant start) {
        return new StoryName(folder, start, "1-1", "00000000");
    }

    private StoryDirectory read() throws IOException {
        return StoryDirectory.read(StoryName.fresh(folder));
    }

    private PreviousProcess only() throws IOException {
        List<PreviousProcess> runs = read().previousRuns();
        assertThat(runs).hasSize(1);
        return runs.get(0);
    }

    private static Json event(long sequence) {
        return StoryLines.of(StoredEvent.TYPE)
                .put("event", Json.object().put("sequence", sequence).put("message", "Event"));
    }

    private static byte[] state(Instant at, ProcessState.Stage stage) {
        return StoryLines.encode(
                new ProcessState(at, stage, null, null, StoredFields.NONE, 0, NONE, NONE, StoredFields.NONE).toLine());
    }
}
