// What a user does and sees in the editor's window.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { setTimeout as pause } from "node:timers/promises";

import type { Page } from "playwright-core";

interface Glyph {
  readonly character: string;
  readonly x: number;
  readonly y: number;
  readonly colour: string;
}

/** Repeats a check until it passes. */
export async function eventually(check: () => unknown, seconds = 60): Promise<void> {
  const deadline = Date.now() + seconds * 1000;
  for (;;) {
    try {
      await check();
      return;
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await pause(100);
    }
  }
}

export class Workbench {
  constructor(
    readonly page: Page,
    readonly project: string,
    private readonly processGroup: number,
  ) {}

  async command(title: string): Promise<void> {
    await this.page.keyboard.press("F1");
    await this.pick(title, `>${title}`);
  }

  async pick(label: string, typed = label): Promise<void> {
    await this.page.locator(".quick-input-box input").fill(typed);
    await this.page
      .locator(".quick-input-list .monaco-list-row", { hasText: label })
      .first()
      .click();
  }

  /** Opens a file at the top of the project, beside the others. */
  async openBeside(name: string): Promise<void> {
    const row = this.page.locator(".explorer-folders-view").getByText(name, { exact: true });
    await row.click({ modifiers: ["Alt"] });
  }

  /** A scroll or a new inlay hint can move the text or dismiss the hover, so this tries again. */
  async hover(text: string): Promise<void> {
    await eventually(async () => {
      await this.page.mouse.move(0, 0);
      const { x, y } = await this.locate(text);
      await this.page.mouse.move(x - 2, y);
      await this.page.mouse.move(x, y);
      await this.page.locator(".monaco-hover:visible").first().waitFor({ timeout: 3000 });
      const after = await this.locate(text);
      assert.deepEqual([after.x, after.y], [x, y]);
    });
  }

  async click(text: string, clickCount = 1): Promise<void> {
    const { x, y } = await this.locate(text);
    await this.page.mouse.click(x, y, { clickCount });
  }

  async replaceWord(word: string, replacement: string): Promise<void> {
    await this.click(word, 2);
    await this.page.keyboard.insertText(replacement);
  }

  /** After new diagnostics the editor asks for the light bulb, which cancels a user's request. */
  async openQuickFixes(): Promise<void> {
    // The bulb is in the gutter if no line beside the cursor has room for it.
    const bulbs = '.lightBulbWidget:visible, [class*="gutter-lightbulb"]';
    await this.page.locator(bulbs).first().waitFor();
    await eventually(async () => {
      await this.page.keyboard.press("Control+.");
      await this.page.locator(".action-widget").first().waitFor({ timeout: 10_000 });
    });
  }

  /** Waits until exactly these texts have the underline of this severity. */
  async underlined(texts: string[], severity: "error" | "warning" = "error"): Promise<void> {
    await eventually(async () => {
      const glyphs = await this.glyphs();
      const boxes = await this.page
        .locator(`.squiggly-${severity}`)
        .evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON() as DOMRect));
      const under = (box: DOMRect) =>
        glyphs.filter(({ x, y }) => box.left < x && x < box.right && box.top < y && y < box.bottom);
      assert.deepEqual(boxes.map((box) => spell(under(box))).sort(), [...texts].sort());
    });
  }

  async shows(selector: string, expected: RegExp): Promise<void> {
    await eventually(async () => {
      assert.match(await this.textOf(selector), expected);
    });
  }

  async doesNotShow(selector: string, unwanted: RegExp): Promise<void> {
    await eventually(async () => {
      assert.doesNotMatch(await this.textOf(selector), unwanted);
    });
  }

  /** The middle character of the text's first occurrence on the screen. */
  async locate(text: string): Promise<Glyph> {
    let found: Glyph | undefined;
    await eventually(async () => {
      const glyphs = await this.glyphs();
      const index = spell(glyphs).indexOf(text);
      assert.notEqual(index, -1, `${text} is not on the screen`);
      found = glyphs[index + Math.floor(text.length / 2)];
    });
    assert.ok(found);
    return found;
  }

  /** The language server that this editor has started. There must be exactly one. */
  server(): { id: number; command: string } {
    const rows = execFileSync("ps", ["-A", "-ww", "-o", "pid=,pgid=,args="], { encoding: "utf8" });
    const [row, ...others] = [...rows.matchAll(/^\s*(\d+)\s+(\d+) (.*configlens) serve$/gm)].filter(
      (each) => Number(each[2]) === this.processGroup,
    );
    assert.ok(row && others.length === 0, "exactly one server runs");
    return { id: Number(row[1]), command: row[3] ?? "" };
  }

  private async textOf(selector: string): Promise<string> {
    const texts = await this.page.locator(selector).allInnerTexts();
    return texts.join("\n").replaceAll("\u00a0", " ");
  }

  /** Found and measured in one step: a token that a repaint has replaced measures as 0, 0. */
  private glyphs(): Promise<Glyph[]> {
    return this.page.evaluate(() =>
      Array.from(
        document.querySelectorAll(".editor-instance .view-line span:not(:has(*))"),
      ).flatMap((token) =>
        token.textContent.split("").map((character, index) => {
          const range = document.createRange();
          range.setStart(token.firstChild as Node, index);
          range.setEnd(token.firstChild as Node, index + 1);
          const { left, top, width, height } = range.getBoundingClientRect();
          const colour = getComputedStyle(token).color;
          return { character, x: left + width / 2, y: top + height / 2, colour };
        }),
      ),
    );
  }
}

function spell(glyphs: Glyph[]): string {
  return glyphs.map(({ character }) => (character === "\u00a0" ? " " : character)).join("");
}
