package dev.engineruntime.spring.internal.story;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.internal.text.Json;
import java.io.ByteArrayOutputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** Random stories, cut and damaged at every byte. Each must lose exactly the line that was hit. */
class DamagedStoryTest {

    private static final StoryName NAME = new StoryName(Path.of("."), Instant.ofEpochSecond(1000), "1-1", "00000000");
    // With the marks of the format among them, as a module's message might have.
    private static final List<String> PIECES = List.of(
            "refused", "\n", "\"", "\\", "茶", "😀", "\u0000", "}", "{\"engineStory\":1,", ",\"crc\":\"00000000\"}");

    @Property(tries = 12, seed = "20261221", shrinking = ShrinkingMode.OFF)
    void aCutKeepsEveryLineBeforeIt(@ForAll long seed) {
        Story story = new Story(new Random(seed));
        for (int length = 0; length <= story.bytes.length; length++) {
            int kept = length;
            byte[] cut = Arrays.copyOf(story.bytes, length);
            story.check(cut, line -> story.ends.get(line) <= kept, length);
            assertThat(!StoryLines.decode(cut).isEmpty() || StoryLines.isTorn(cut))
                    .as("it is not taken for a foreign file")
                    .isTrue();

            // A disk that was full for a while goes on after the torn line.
            ByteArrayOutputStream resumed = new ByteArrayOutputStream();
            resumed.writeBytes(cut);
            resumed.writeBytes(StoryLines.encode(StoryLines.of("later")));
            assertThat(StoryLines.decode(resumed.toByteArray())).last().returns("later", line -> line.text("type"));
        }
    }

    @Property(tries = 12, seed = "20261221", shrinking = ShrinkingMode.OFF)
    void aDamagedByteCostsOnlyItsLine(@ForAll long seed) {
        Random random = new Random(seed);
        Story story = new Story(random);
        for (int position = 0; position < story.bytes.length; position++) {
            int hit = position;
            byte was = story.bytes[hit];
            for (int value : new int[] {0, '\n', '"', was ^ (1 << random.nextInt(8)), random.nextInt(256)}) {
                byte[] damaged = story.bytes.clone();
                damaged[hit] = (byte) value;
                story.check(damaged, line -> damaged[hit] == was || !story.holds(line, hit), hit);
            }
        }
    }

    private static final class Story {

        final List<StoredFields> lines = new ArrayList<>();
        /** Where each line ends, before its line break. */
        final List<Integer> ends = new ArrayList<>();

        final byte[] bytes;

        Story(Random random) {
            List<Json> written = new ArrayList<>(List.of(PreviousProcess.header(List.of())));
            for (int sequence = 1; sequence <= 4; sequence++) {
                written.add(StoryLines.of(StoredEvent.TYPE)
                        .put("event", Json.object().put("sequence", sequence).put("message", text(random)))
                        .put("detail", text(random)));
                written.add(new ProcessState(
                                NAME.startedAt().plusSeconds(sequence),
                                ProcessState.Stage.values()[random.nextInt(4)],
                                random.nextBoolean() ? null : text(random),
                                null,
                                new StoredFields(Map.of("message", text(random))),
                                sequence,
                                new MemoryUse(random.nextInt(100), 100),
                                new MemoryUse(0, 0),
                                StoredFields.NONE)
                        .toLine());
            }
            ByteArrayOutputStream file = new ByteArrayOutputStream();
            for (Json line : written) {
                file.writeBytes(StoryLines.encode(line));
                ends.add(file.size() - 1);
            }
            bytes = file.toByteArray();
            lines.addAll(StoryLines.decode(bytes));
            assertThat(lines.stream().map(line -> line.text("detail")))
                    .containsExactlyElementsOf(written.stream()
                            .map(line -> (String) line.map().get("detail"))
                            .toList());
        }

        boolean holds(int line, int position) {
            return position < ends.get(line) && (line == 0 || position > ends.get(line - 1));
        }

        void check(byte[] file, IntPredicate survives, int position) {
            List<StoredFields> expected = IntStream.range(0, lines.size())
                    .filter(survives)
                    .mapToObj(lines::get)
                    .toList();
            List<StoredFields> read = StoryLines.decode(file);
            assertThat(read).as("at byte %d", position).isEqualTo(expected);
            assertThat((List<?>)
                            new PreviousProcess(NAME, read).report(null).map().get("timeline"))
                    .hasSize((int) expected.stream()
                            .filter(line -> StoredEvent.TYPE.equals(line.text("type")))
                            .count());
        }

        private static String text(Random random) {
            return String.join(
                    "",
                    random.ints(random.nextInt(5), 0, PIECES.size())
                            .mapToObj(PIECES::get)
                            .toList());
        }
    }
}
