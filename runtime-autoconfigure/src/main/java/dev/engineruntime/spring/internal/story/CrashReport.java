package dev.engineruntime.spring.internal.story;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The report that a JVM writes when it crashes. It holds the command line and the environment, so nothing is taken from
 * it but the kind of error.
 */
record CrashReport(String path, String error) {

    private static final String OPTION = "-XX:ErrorFile=";
    private static final int BYTES_READ = 64 * 1024;
    private static final Pattern HEADER =
            Pattern.compile("# (?:A fatal error has been detected|There is insufficient memory)");
    private static final Pattern ERROR =
            Pattern.compile("\\b(?:SIG[A-Z]{2,8}|EXCEPTION_[A-Z_]{1,40}|OutOfMemory|insufficient memory)\\b");
    private static final Pattern UPTIME = Pattern.compile("elapsed time: (\\d{1,10})");
    /** Some file systems keep coarse times, and the uptime is read in whole seconds. */
    private static final Duration SLACK = Duration.ofSeconds(2);

    private static final Duration LONGEST_SILENCE = Duration.ofMinutes(1);

    /** Where this JVM would write it. */
    static List<String> places(List<String> jvmOptions) {
        String pid = String.valueOf(ProcessHandle.current().pid());
        String standard = "hs_err_pid" + pid + ".log";
        Stream<String> chosen = jvmOptions.stream()
                .filter(option -> option.startsWith(OPTION))
                .reduce((earlier, later) -> later)
                .map(option -> option.substring(OPTION.length()).replace("%p", pid))
                .stream();
        String temporary = File.separatorChar == '/' ? "/tmp" : System.getProperty("java.io.tmpdir");
        return Stream.concat(chosen.map(File::new), Stream.of(new File(standard), new File(temporary, standard)))
                .map(File::getAbsolutePath)
                .toList();
    }

    /** In a container every process has the same process id, so the times must show that the file is this process's. */
    static @Nullable CrashReport of(String place, Instant startedAt, Instant lastSeenAt) {
        File file = new File(place);
        Instant written = Instant.ofEpochMilli(file.lastModified());
        if (!file.isFile() || written.isBefore(startedAt) || written.isBefore(lastSeenAt.minus(SLACK))) {
            return null;
        }
        String text = beginningOf(file);
        Matcher uptime = UPTIME.matcher(text);
        Instant jvmStarted =
                uptime.find() ? written.minusSeconds(Long.parseLong(uptime.group(1))) : written.minus(LONGEST_SILENCE);
        String header = String.join(
                "\n", text.lines().takeWhile(line -> line.startsWith("#")).toList());
        if (!HEADER.matcher(header).find() || jvmStarted.isAfter(lastSeenAt.plus(SLACK))) {
            return null;
        }
        Matcher error = ERROR.matcher(header);
        return new CrashReport(place, error.find() ? error.group() : "an internal error");
    }

    private static String beginningOf(File file) {
        try (InputStream in = Files.newInputStream(file.toPath())) {
            return new String(in.readNBytes(BYTES_READ), ISO_8859_1);
        } catch (IOException unreadable) {
            return "";
        }
    }
}
