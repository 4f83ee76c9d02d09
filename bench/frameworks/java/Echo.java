import java.util.Scanner;

/** Answers each line with that line in angle brackets. */
public class Echo {
    public static void main(String[] args) {
        System.out.println("<0>");
        for (var lines = new Scanner(System.in); lines.hasNextLine(); ) {
            System.out.println("<" + lines.nextLine() + ">");
        }
    }
}
